// The server's errors land beside the control that they are about.
import { expect, test } from "vitest";
import { invalid } from "../../../api/errors";
import { placeRefusal } from "./refusal";

test.each([
  ["assertions", "Assertion 12: give a path.", "assertions[11].value", "Give a path."],
  ["assertions", "Use at most 20.", "assertions", "Use at most 20."],
  ["accepted_statuses", "Use a range.", "expected_status", "Use a range."],
])("%s: %s", async (sent, said, field, message) => {
  const refused = Promise.reject(invalid(sent, said)).catch(placeRefusal);
  await expect(refused).rejects.toMatchObject({ fields: [{ field, message }] });
});
