// The server that BELFRY_BIN names, as a tarball or `cargo install` leaves it.
import { test } from "node:test";
import { startServer } from "../e2e/support/server.js";
import { outage, register, servesItsOwnConsole } from "./support.js";

test("an outage becomes an incident on the public page, and ends", async (t) => {
  const server = await startServer();
  t.after(server.close);
  await outage(t, server.url, await register(server.url));
});

test("the console is built in", async (t) => {
  const server = await startServer();
  t.after(server.close);
  await servesItsOwnConsole(server.url, process.env.BELFRY_BIN);
});
