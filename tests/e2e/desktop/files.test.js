// Files on their way through the app: up to the server, back from it, and into Downloads.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { join } from "node:path";
import { buffer } from "node:stream/consumers";
import { test } from "node:test";
import { startDesktop } from "./support/desktop.js";
import { signedInApp } from "./support/scenes.js";

const digest = (bytes) => createHash("sha256").update(bytes).digest("hex");

test("20 MiB of UTF-16 reach the server unchanged, and a CSV reply is saved in Downloads", async (t) => {
  const server = createServer(async (request, response) => {
    const received = digest(await buffer(request));
    response.writeHead(200, { "content-type": "text/csv" });
    response.end(`reçu,${received}\r\n`);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  t.after(() => server.close().closeAllConnections());
  const settings = { BELFRY_URL: `http://127.0.0.1:${server.address().port}` };
  const desktop = await startDesktop(t, { settings });
  const app = await desktop.launchApp();
  await app.sees("Sign in to Belfry");
  const size = 20 << 20;
  const bytes = Buffer.from("\ufeffzoë@exämple.com\r\n".padEnd(1024, "€"), "utf16le");

  const reply = await app.request("POST", "/upload", {
    type: "text/csv",
    bytes,
    times: size / bytes.length,
  });

  assert.deepEqual(reply.headers, [["content-type", "text/csv"]]);
  assert.equal(reply.body, `reçu,${digest(Buffer.alloc(size, bytes))}\r\n`);
  const path = await app.invoke("save_file", { name: "../receipt.csv", text: reply.body });
  assert.equal(path, join(desktop.home, "Downloads/receipt.csv"));
  assert.equal(await readFile(path, "utf8"), reply.body);
});

test("the configuration and the export are saved in Downloads", async (t) => {
  const { desktop, app } = await signedInApp(t);
  await app.click("Settings");
  await app.click("Import and export");

  for (const [button, name] of [
    ["Download YAML", "belfry.yaml"],
    ["Download JSON", "belfry-acme.json"],
  ]) {
    const path = join(desktop.home, "Downloads", name);
    await app.click(button);
    await app.sees(`Saved to ${path}`);
    assert.match(await readFile(path, "utf8"), /Checkout/);
  }
});
