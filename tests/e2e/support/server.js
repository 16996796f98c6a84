// Runs the real server on a free loopback port, with a data folder of its own.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtemp, rm } from "node:fs/promises";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { waitFor } from "./wait.js";

const binary =
  process.env.BELFRY_BIN ?? fileURLToPath(new URL("../../../target/debug/belfry", import.meta.url));

export async function freePort() {
  const probe = createServer().listen(0, "127.0.0.1");
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

/**
 * Starts `belfry serve` with `settings` added to its environment. `stop` and `start` keep the port
 * and the data, like a restart; `close` removes the data too. `admin` runs `belfry admin` on it.
 */
export async function startServer(settings = {}) {
  const dataDir = await mkdtemp(join(tmpdir(), "belfry-e2e-"));
  const address = settings.BELFRY_LISTEN ?? `127.0.0.1:${await freePort()}`;
  const url = `http://${address}`;
  let child;
  let log = "";
  const running = () => child?.pid !== undefined && child.exitCode === null && !child.signalCode;

  // A developer's own settings and .env file must not reach the server under test.
  const env = {
    PATH: process.env.PATH,
    BELFRY_LISTEN: address,
    BELFRY_DATA_DIR: dataDir,
    BELFRY_OPEN_SIGNUP: "true",
    BELFRY_RATE_LIMITS: "off",
    ...settings,
  };
  const admin = (...args) => promisify(execFile)(binary, ["admin", ...args], { cwd: dataDir, env });

  async function start() {
    child = spawn(binary, ["serve"], { cwd: dataDir, env, stdio: ["ignore", "pipe", "pipe"] });
    await once(child, "spawn");
    for (const stream of [child.stdout, child.stderr]) {
      stream.on("data", (chunk) => {
        log += chunk;
      });
    }
    await waitFor("the server", async () => !running() || (await fetch(`${url}/ready`)).ok);
    if (!running()) throw new Error(`The server did not start:\n${log}`);
  }

  async function stop(signal = "SIGTERM") {
    if (!running()) return;
    child.kill(signal);
    await once(child, "exit");
  }

  async function close() {
    await stop("SIGKILL");
    await rm(dataDir, { recursive: true, force: true });
  }

  await start().catch(async (error) => {
    await close();
    throw error;
  });
  return { url, dataDir, log: () => log, admin, start, stop, close };
}
