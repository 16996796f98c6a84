import { expect, test } from "vitest";
import { tonight } from "./tonight";

const at = (local: string) => new Date(local).getTime();

test.each(["2026-01-31T06:00", "2026-01-31T23:30", "2026-02-01T05:59"])(
  "at %s, tonight runs from the evening of the 31st to the next morning",
  (now) => {
    expect(tonight(at(now))).toEqual({ from: at("2026-01-31T18:00"), to: at("2026-02-01T09:00") });
  },
);
