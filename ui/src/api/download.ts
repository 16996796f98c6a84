// Hands the person a CSV file from the server.
import { toast } from "../components/Toasts";
import { platform } from "../platform";

/** Spreadsheets need the byte-order mark to read UTF-8, and `Response.text()` would drop it. */
export async function saveCsv(name: string, bytes: ArrayBuffer) {
  const text = new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes);
  const path = await platform.saveFile(name, text);
  if (path) toast(`Saved to ${path}`);
}
