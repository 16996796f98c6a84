// What a console test starts with: a server, an organization of its own, and a watchful browser.
import { randomUUID } from "node:crypto";
import { test as base, expect } from "@playwright/test";
import { logIn } from "../support/api.js";
import { startServer } from "../support/server.js";
import { startTarget } from "../support/target.js";

export { expect };

export const newPerson = (name = "Ana") => ({
  email: `${name.toLowerCase()}-${randomUUID().slice(0, 8)}@example.com`,
  password: "correct horse battery",
});

export const test = base.extend({
  server: [
    // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from here.
    async ({}, use) => {
      const server = await startServer();
      await use(server);
      await server.close();
    },
    { scope: "worker" },
  ],

  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from here.
  target: async ({}, use) => {
    const target = await startTarget();
    await use(target);
    await target.close();
  },

  baseURL: ({ server }, use) => use(`${server.url}/app/`),

  /** Any uncaught error, policy violation or request to another server fails the test. */
  page: async ({ page }, use) => {
    const faults = [];
    page.on("pageerror", (error) => faults.push(error.message));
    page.on("console", (message) => {
      if (message.text().includes("Content Security Policy")) faults.push(message.text());
    });
    page.on("request", (request) => {
      if (!request.url().startsWith("http://127.0.0.1:")) faults.push(request.url());
    });
    await use(page);
    expect(faults).toEqual([]);
  },

  /** Signs the browser in to a new organization, and gives an API client for the same one. */
  api: async ({ server, context }, use) => {
    const person = newPerson();
    const reply = await context.request.post(`${server.url}/api/v1/auth/register`, {
      headers: { "x-belfry-session": "cookie" },
      data: { ...person, org_name: "Acme", display_name: "Ana" },
    });
    await expect(reply).toBeOK();
    const api = await logIn(server.url, person);
    await use(api);
    // The target's port is free again, and may go to a later test.
    for (const { id } of (await api("GET", "/monitors")).items)
      await api("DELETE", `/monitors/${id}`);
    for (const { id } of (await api("GET", "/channels")).items)
      await api("DELETE", `/channels/${id}`);
  },
});
