// Waits for a condition, so that no test has to sleep for a guessed time.
import { setTimeout as sleep } from "node:timers/promises";

/** Polls `probe` until it returns something truthy, and returns that. A throw counts as "not yet". */
export async function waitFor(what, probe, timeoutMs = 60_000) {
  const deadline = Date.now() + timeoutMs;
  let cause;
  while (Date.now() < deadline) {
    try {
      const value = await probe();
      if (value) return value;
    } catch (error) {
      cause = error;
    }
    await sleep(100);
  }
  throw new Error(`Gave up waiting for ${what}`, { cause });
}
