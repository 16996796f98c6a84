import { expect, test } from "vitest";
import { DatabaseFile, readText } from "./file";

const file = (bytes: number[]) => new Blob([new Uint8Array(bytes)]);

test.each([
  ["UTF-8", [0x61, 0xc3, 0xa9]],
  ["UTF-8 with a mark", [0xef, 0xbb, 0xbf, 0x61, 0xc3, 0xa9]],
  ["little-endian UTF-16", [0xff, 0xfe, 0x61, 0, 0xe9, 0]],
  ["big-endian UTF-16", [0xfe, 0xff, 0, 0x61, 0, 0xe9]],
])("%s is read", async (_, bytes) => {
  expect(await readText(file(bytes))).toBe("aé");
});

test.each([
  ["Latin-1", [0x61, 0xe9]],
  ["UTF-16 without a mark", [0x61, 0, 0x62, 0]],
  ["UTF-16 that is cut short", [0xff, 0xfe, 0x61]],
])("%s is refused with what to do", async (_, bytes) => {
  await expect(readText(file(bytes))).rejects.toThrow("Save it as UTF-8");
});

test("an empty file and one over the limit are refused, and a database is named at any size", async () => {
  const large = new Uint8Array((20 << 20) + 1);
  await expect(readText(new Blob([" \n"]))).rejects.toThrow("empty");
  await expect(readText(new Blob([large]))).rejects.toThrow("20 MiB");
  await expect(readText(new Blob(["SQLite format 3\0", large]))).rejects.toThrow(DatabaseFile);
});
