// Reads the mail that a server without SMTP writes to its data folder.
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { waitFor } from "./wait.js";

/** The plain-text part, which comes first. */
function textOf(message) {
  const [, headers = "", body = ""] =
    /(Content-Type: text\/plain.*?)\r\n\r\n(.*?)\r\n--/s.exec(message) ?? [];
  if (headers.includes("base64")) return Buffer.from(body, "base64").toString();
  if (!headers.includes("quoted-printable")) return body;
  const bytes = body
    .replaceAll("=\r\n", "")
    .replace(/=([0-9A-F]{2})/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));
  return Buffer.from(bytes, "latin1").toString();
}

/** The text of each mail to `address`, oldest first. */
export async function mailTo(server, address) {
  const folder = join(server.dataDir, "mail");
  const names = (await readdir(folder)).filter((name) => name.endsWith(".eml")).sort();
  const messages = await Promise.all(names.map((name) => readFile(join(folder, name), "utf8")));
  const recipient = (message) => /^To:\s+(\S+)/m.exec(message)?.[1];
  return messages.filter((message) => recipient(message) === address).map(textOf);
}

/** Waits for a mail to `address` with a link that contains `part`, and returns the newest such link. */
export const mailedLink = (server, address, part) =>
  waitFor(`a link with ${part} for ${address}`, async () =>
    (await mailTo(server, address))
      .flatMap((text) => text.match(/https?:\/\/\S+/g) ?? [])
      .findLast((link) => link.includes(part)),
  );
