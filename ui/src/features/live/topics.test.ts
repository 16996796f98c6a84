import { expect, test } from "vitest";
import { outdatedBy } from "./topics";

test("whatever a plan counts refreshes the usage when it changes", () => {
  for (const noun of ["page", "service", "monitor", "subscriber", "member"]) {
    for (const verb of ["changed", "deleted"]) {
      expect(outdatedBy({ type: `${noun}.${verb}`, data: { id: "1" } })).toContainEqual([
        "billing",
      ]);
    }
  }
});
