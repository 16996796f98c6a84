// Reads a chosen file as text, or says why it cannot be imported.

const MAX_MIB = 20;
const SQLITE = "SQLite format 3\0";

export class DatabaseFile extends Error {}

export async function readText(file: Blob) {
  // A database is told apart first, since it is often over the limit.
  if (new TextDecoder().decode(await bytesOf(file.slice(0, SQLITE.length))) === SQLITE) {
    throw new DatabaseFile("This is a database, which is read on your computer and not uploaded.");
  }
  if (file.size > MAX_MIB << 20) throw new Error(`The file is larger than ${MAX_MIB} MiB.`);
  const text = decode(await bytesOf(file));
  // UTF-16 without a byte-order mark passes for UTF-8 that is full of zeros.
  if (text === null || text.includes("\0")) {
    throw new Error("Belfry cannot read this file as text. Save it as UTF-8, and choose it again.");
  }
  if (!text.trim()) throw new Error("The file is empty.");
  return text;
}

/** Browsers refuse a file that was changed after it was chosen. */
async function bytesOf(blob: Blob) {
  const buffer = await blob.arrayBuffer().catch(() => {
    throw new Error("The file has changed or cannot be read. Choose it again.");
  });
  return new Uint8Array(buffer);
}

function decode(bytes: Uint8Array) {
  const mark = bytes.subarray(0, 2).join();
  const encoding = { "255,254": "utf-16le", "254,255": "utf-16be" }[mark] ?? "utf-8";
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return null;
  }
}
