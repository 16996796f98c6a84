// The life of the server's .deb, from installing to purging. Started by ./run, as root.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync } from "node:fs";
import { appendFile, readFile, rm, stat } from "node:fs/promises";
import { test } from "node:test";
import { logIn } from "../e2e/support/api.js";
import { freePort } from "../e2e/support/server.js";
import { waitFor } from "../e2e/support/wait.js";
import { ACCOUNT, apt, outage, register, run, servesItsOwnConsole } from "./support.js";

const DEB = process.env.BELFRY_DEB;
const UNIT = "/lib/systemd/system/belfry.service";
const ENABLED = "/etc/systemd/system/multi-user.target.wants/belfry.service";
const SETTINGS = "/etc/belfry/belfry.env";
const DATA = "/var/lib/belfry";
const hasSystemd = existsSync("/run/systemd/system");

/** Without a running systemd the server gets the service's user and settings, but not its sandbox. */
function service(url) {
  let child;
  async function stop() {
    if (hasSystemd) await run("systemctl", "stop", "belfry");
    else if (child?.kill()) await once(child, "exit");
  }
  async function restart() {
    await stop();
    const options = { cwd: "/", env: { PATH: process.env.PATH }, stdio: ["ignore", 2, 2] };
    if (hasSystemd) await run("systemctl", "start", "belfry");
    else child = spawn("belfryctl", ["serve"], options);
    await waitFor("the server", async () => (await fetch(`${url}/ready`)).ok);
  }
  return { stop, restart };
}

test("the server's package", async (t) => {
  assert.ok(DEB && !existsSync(DATA), "Start this through tests/packages/run");
  const address = `127.0.0.1:${await freePort()}`;
  const url = `http://${address}`;
  const server = service(url);
  if (!hasSystemd) t.diagnostic("systemd is not running: the unit was analyzed, and not started.");

  await apt("install", DEB);
  t.after(async () => {
    if (existsSync(UNIT)) await server.stop();
    await run("dpkg", "--purge", "belfry");
    await rm(DATA, { recursive: true, force: true });
    await run("deluser", "--system", "belfry");
  });
  const uid = Number(await run("id", "-u", "belfry"));
  let incident;

  await t.test("is enabled, on loopback, with settings that only root can read", async () => {
    assert.ok(existsSync(ENABLED));
    const settings = await readFile(SETTINGS, "utf8");
    assert.deepEqual(settings.match(/^\w.*/gm), ["BELFRY_LISTEN=127.0.0.1:8765"]);
    assert.equal((await stat(SETTINGS)).mode & 0o777, 0o600);
  });

  await t.test("has a unit that systemd accepts and rates as confined", async () => {
    assert.doesNotMatch(await run("systemd-analyze", "verify", UNIT), /belfry/);
    const args = hasSystemd ? ["security", "belfry"] : ["security", "--offline=true", UNIT];
    const [, exposure] = (await run("systemd-analyze", ...args)).match(
      /exposure level.*: ([\d.]+)/,
    );
    assert.ok(Number(exposure) <= 2, `The exposure is ${exposure}`);
  });

  await t.test("opens ping sockets to its group only where nobody has them", async () => {
    const [, command] = (await readFile(UNIT, "utf8")).match(/^ExecStartPre=-\+(.*)/m);
    const range = "/proc/sys/net/ipv4/ping_group_range";
    // The setting belongs to a network namespace, so the machine's own is not touched.
    const after = async (before) => {
      const script = `echo ${before} >${range} && ${command} && cat ${range}`;
      return (await run("unshare", "--net", "sh", "-c", script)).trim().split("\t").map(Number);
    };
    const gid = Number(await run("id", "-g", "belfry"));
    assert.deepEqual(await after("1 0"), [gid, gid]);
    assert.deepEqual(await after("0 60000"), [0, 60000]);
  });

  // A shell would stumble over both of the last two.
  const mine = `BELFRY_LISTEN=${address}\nBELFRY_OIDC_NAME='R&D $sign on'\nBELFRY_SECRET_KEY=a&b$c;${"k".repeat(32)}\n`;
  await appendFile(SETTINGS, mine);
  await server.restart();

  await t.test("follows an outage, and keeps its data to itself", async (t) => {
    incident = await outage(t, url, await register(url));
    assert.equal((await stat(`${DATA}/belfry.db`)).uid, uid);
    assert.equal((await stat(DATA)).mode & 0o777, 0o700);
  });

  await t.test("has the console built in", () => servesItsOwnConsole(url, "/usr/bin/belfry"));

  await t.test("is backed up by belfryctl while it runs", async () => {
    await run("belfryctl", "backup", "backup.db");
    assert.equal((await stat(`${DATA}/backup.db`)).uid, uid);
    assert.ok((await readFile(`${DATA}/backup.db`)).includes(incident.title));
  });

  await t.test("keeps settings, data and a disabled service through an upgrade", async () => {
    await run("systemctl", "disable", "belfry");
    await apt("install", "--reinstall", DEB);
    assert.ok(!existsSync(ENABLED));
    assert.ok((await readFile(SETTINGS, "utf8")).endsWith(mine));
    await server.restart();
    const api = await logIn(url, ACCOUNT);
    assert.equal((await api("GET", `/incidents/${incident.id}`)).title, incident.title);
  });

  await t.test("leaves the data when purged, and says so", async () => {
    if (!hasSystemd) await server.stop();
    assert.match(await apt("purge", "belfry"), /data is kept in \/var\/lib\/belfry/);
    await assert.rejects(fetch(`${url}/health`));
    assert.ok(existsSync(`${DATA}/belfry.db`));
    assert.deepEqual([UNIT, SETTINGS, "/usr/bin/belfry"].filter(existsSync), []);
  });
});
