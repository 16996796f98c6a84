// The main job, and the system's tools, as every package's test needs them.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import { readFile } from "node:fs/promises";
import { promisify } from "node:util";
import { apiClient } from "../e2e/support/api.js";
import { startTarget } from "../e2e/support/target.js";
import { waitFor } from "../e2e/support/wait.js";

export const ACCOUNT = { email: "ana@example.com", password: "correct horse battery" };

/** Runs a program away from the checkout, and returns all that it printed. */
export async function run(program, ...args) {
  const env = { PATH: process.env.PATH, LC_ALL: "C", DEBIAN_FRONTEND: "noninteractive" };
  const { stdout, stderr } = await promisify(execFile)(program, args, { cwd: "/", env });
  return stdout + stderr;
}

export const apt = (...args) =>
  run("apt-get", "-y", "--no-install-recommends", "-o", "DPkg::Lock::Timeout=300", ...args);

async function get(url) {
  const response = await fetch(url);
  assert.equal(response.status, 200, `${url} answered ${response.status}`);
  return response;
}

export async function register(url) {
  const reply = await apiClient(url)("POST", "/auth/register", { ...ACCOUNT, org_name: "Acme" });
  return apiClient(url, reply.access_token);
}

/** Monitors a target, breaks it, and follows the outage to the public page and to its end. */
export async function outage(t, url, api, whileDown = async () => {}) {
  const target = await startTarget();
  t.after(target.close);
  const service = await api("POST", "/services", { name: "Checkout" });
  const monitor = await api("POST", "/monitors", {
    service_id: service.id,
    url: target.url,
    interval_seconds: 1,
  });
  const page = async () => (await get(`${url}/p/acme`)).text();
  const indicator = async () =>
    (await (await get(`${url}/p/acme/api/v2/status.json`)).json()).status.indicator;
  const open = async () => (await api("GET", "/incidents?state=open")).items;

  await waitFor(
    "a check",
    async () => (await api("GET", `/monitors/${monitor.id}`)).status === "up",
  );
  await waitFor("the service on the page", async () => (await page()).includes("Checkout"));
  assert.deepEqual(await open(), []);
  assert.equal(await indicator(), "none");

  target.break();
  const incident = await waitFor("an incident", async () => (await open())[0]);
  await waitFor("the incident on the page", async () => (await page()).includes(incident.title));
  assert.notEqual(await indicator(), "none");
  await whileDown(incident);

  target.mend();
  await waitFor("the incident to end", async () => (await open()).length === 0);
  await waitFor("the page to recover", async () => (await indicator()) === "none");
  return incident;
}

/** Loads `/app` and its files, which must come out of `program` and not from a checkout's ui/dist. */
export async function servesItsOwnConsole(url, program) {
  const index = await get(`${url}/app`);
  const links = [...(await index.text()).matchAll(/(?:src|href)="\.\/(assets\/[^"]+)"/g)];
  const names = links.map(([, name]) => name);
  assert.ok(
    names.some((name) => name.endsWith(".js")),
    "The console has no script",
  );
  const binary = await readFile(program);
  for (const name of names) {
    const content = Buffer.from(await (await get(new URL(name, index.url))).arrayBuffer());
    assert.ok(content.length > 0 && binary.includes(content), `${name} is not in ${program}`);
  }
}
