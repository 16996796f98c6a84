// Follows the event stream over fetch, because EventSource cannot send an Authorization header.
import type { Listener } from "../types";
import { createSseParser } from "./sse";

/** The server speaks every 15 s, so a longer silence means that the connection is half-open. */
export const SILENCE_LIMIT_MS = 40_000;
const FIRST_RETRY_MS = 500;
const LONGEST_RETRY_MS = 10_000;

/** Connects, resumes after every break, and returns a function that stops. */
export function followEvents(
  url: string,
  fetch: (request: Request) => Promise<Response>,
  listener: Pick<Listener, "onEvent" | "onConnection">,
) {
  let lastId: string | null = null;
  let failures = 0;
  let stopped = false;
  let connection: AbortController;
  let timer: ReturnType<typeof setTimeout>;

  function expectLife() {
    clearTimeout(timer);
    timer = setTimeout(() => connection.abort(), SILENCE_LIMIT_MS);
  }

  async function read() {
    connection = new AbortController();
    expectLife();
    const headers = new Headers({ accept: "text/event-stream" });
    if (lastId) headers.set("last-event-id", lastId);
    const response = await fetch(new Request(url, { headers, signal: connection.signal }));
    if (!response.ok || !response.body) return;

    const reader = response.body.getReader();
    const decoder = new TextDecoder();
    const parse = createSseParser();
    for (let chunk = await reader.read(); !chunk.done && !stopped; chunk = await reader.read()) {
      expectLife();
      for (const message of parse(decoder.decode(chunk.value, { stream: true }))) {
        lastId = message.id ?? lastId;
        if (message.type === "ready") {
          failures = 0;
          listener.onConnection("live");
        } else {
          listener.onEvent({ type: message.type, data: JSON.parse(message.data) });
        }
      }
    }
  }

  async function connect() {
    // However a connection ends, the remedy is the same.
    await read().catch(() => undefined);
    connection.abort();
    clearTimeout(timer);
    if (stopped) return;
    // A working stream also ends for harmless reasons, so one failed retry comes before the alarm.
    listener.onConnection(failures === 0 ? "connecting" : "offline");
    const delay = Math.min(FIRST_RETRY_MS * 2 ** failures++, LONGEST_RETRY_MS);
    // Jitter keeps every console from returning at the same moment after a restart.
    timer = setTimeout(connect, delay * (0.5 + Math.random() / 2));
  }

  listener.onConnection("connecting");
  void connect();
  return () => {
    stopped = true;
    clearTimeout(timer);
    connection.abort();
  };
}
