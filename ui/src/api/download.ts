// Hands the person a file from the server.
import { toast } from "../components/Toasts";
import { platform } from "../platform";

export async function saveText(name: string, text: string) {
  const path = await platform.saveFile(name, text);
  if (path) toast(`Saved to ${path}`);
}

/** Spreadsheets need the byte-order mark to read UTF-8, and `Response.text()` would drop it. */
export const saveCsv = (name: string, bytes: ArrayBuffer) =>
  saveText(name, new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes));
