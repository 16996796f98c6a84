// Measures the real desktop app: from a confirming check to the native notification, and CPU at rest.
//
// Usage: node tests/bench/desktop.js [SAMPLES [IDLE_SECONDS]]
// BELFRY_BIN and BELFRY_DESKTOP_BIN name the programs. It needs what `scripts/test desktop` installs.
import { once } from "node:events";
import { readdir, readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { setTimeout as sleep } from "node:timers/promises";
import { startDesktop } from "../e2e/desktop/support/desktop.js";
import { ANA, signIn } from "../e2e/desktop/support/scenes.js";
import { apiClient, logIn } from "../e2e/support/api.js";
import { startServer } from "../e2e/support/server.js";
import { waitFor } from "../e2e/support/wait.js";

const [samples = 100, idleSeconds = 60] = process.argv.slice(2).map(Number);
if (!(samples >= 1 && samples <= 1000 && idleSeconds >= 1 && idleSeconds <= 3600)) {
  throw new Error("Give 1 to 1000 samples, and 1 to 3600 idle seconds.");
}
/** Closer alerts would be a burst, which the app gathers on purpose. */
const GAP_MS = 1000;
/** Linux reports CPU time in these, whatever the kernel's own rate. */
const TICKS_PER_SECOND = 100;

const cleanups = [];
const run = {
  name: "benchmark",
  after: (step) => cleanups.unshift(step),
  diagnostic: console.error,
};

/** A site that notes when it first fails, which is when the confirming check has its answer. */
async function startSite() {
  const site = { isDown: false, failedAt: undefined };
  const server = createServer((_, response) => {
    if (site.isDown) site.failedAt ??= performance.now();
    response.writeHead(site.isDown ? 503 : 200).end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  run.after(() => server.close().closeAllConnections());
  return Object.assign(site, { url: `http://127.0.0.1:${server.address().port}/` });
}

/** In an organization of its own, because the server holds a second outage back for a digest. */
async function measureAlert({ server, desktop, app, site }, number) {
  const call = async (method, path, body = {}) => {
    const reply = await app.request(method, path, { bytes: Buffer.from(JSON.stringify(body)) });
    if (!(reply.status < 300)) throw new Error(`${method} ${path}: ${JSON.stringify(reply)}`);
    return reply.body && JSON.parse(reply.body);
  };
  // Through the app, which then follows it at once and takes its deletion for no loss.
  const { id } = await call("POST", "/organizations", { name: `Sample ${number}` });
  const api = await logIn(server.url, ANA, id);
  Object.assign(site, { isDown: false, failedAt: undefined });
  const service = await api("POST", "/services", { name: `Service ${number}` });
  const monitor = await api("POST", "/monitors", {
    service_id: service.id,
    url: site.url,
    failure_threshold: 1,
    interval_seconds: 3600,
  });
  await api("POST", `/monitors/${monitor.id}/check`);
  await sleep(GAP_MS);

  const shown = desktop.nextNotification(`Affects ${service.name}`).then(() => performance.now());
  site.isDown = true;
  await api("POST", `/monitors/${monitor.id}/check`);
  const shownAt = await Promise.race([shown, sleep(30_000, null, { ref: false })]);
  if (shownAt === null) throw new Error(`Sample ${number} raised no notification.`);

  await call("DELETE", `/organizations/${id}`);
  await desktop.showsNotifications(0);
  return shownAt - site.failedAt;
}

/** The CPU seconds of a process group: the app and its web view's processes. */
async function cpuSeconds(group) {
  let ticks = 0;
  for (const pid of (await readdir("/proc")).filter(Number)) {
    const stat = await readFile(`/proc/${pid}/stat`, "utf8").catch(() => "");
    const fields = stat
      .slice(stat.lastIndexOf(")") + 2)
      .split(" ")
      .map(Number);
    if (fields[2] === group) ticks += fields[11] + fields[12];
  }
  return ticks / TICKS_PER_SECOND;
}

async function measureIdle(label, group) {
  // Loading, and fading in or out, are not rest.
  await sleep(10_000);
  const before = await cpuSeconds(group);
  await sleep(idleSeconds * 1000);
  const share = ((await cpuSeconds(group)) - before) / idleSeconds;
  console.log(`Idle CPU, ${label}: ${(share * 100).toFixed(2)}% of a core over ${idleSeconds} s`);
}

try {
  const server = await startServer();
  run.after(server.close);
  const site = await startSite();
  const { access_token } = await apiClient(server.url)("POST", "/auth/register", {
    ...ANA,
    org_name: "Acme",
  });
  await apiClient(server.url, access_token)("POST", "/services", { name: "Checkout" });
  const desktop = await startDesktop(run, { panel: true, settings: { BELFRY_URL: server.url } });
  const app = await desktop.launchApp();
  await signIn(app);
  await desktop.closeWindow();

  const times = [];
  for (let number = 1; number <= samples; number++) {
    times.push(await measureAlert({ server, desktop, app, site }, number));
  }
  times.sort((a, b) => a - b);
  const at = (share) => `${times[Math.ceil(share * samples) - 1].toFixed(1)} ms`;
  console.log(
    `Confirming check to notification, ${samples} samples: p50 ${at(0.5)}, p99 ${at(0.99)}, max ${at(1)}`,
  );

  // Started afresh, so that the driver's own work is not counted.
  await app.quit();
  const { pid } = await desktop.startApp();
  await desktop.tray.showsIcon("ok");
  await waitFor("the window", desktop.visibleWindow);
  await measureIdle("dashboard open", pid);
  await desktop.closeWindow();
  await measureIdle("window closed", pid);
} finally {
  for (const step of cleanups) await step();
}
