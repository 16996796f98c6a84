// Following the event stream through breaks and silences, on a fake clock.
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { followEvents, SILENCE_LIMIT_MS } from "./stream";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function follow() {
  const listener = { onEvent: vi.fn(), onConnection: vi.fn() };
  let body: ReadableStreamDefaultController;
  const fetch = vi.fn(async (request: Request) => {
    const start = (controller: ReadableStreamDefaultController) => {
      body = controller;
      request.signal.onabort = () => controller.error(request.signal.reason);
    };
    return new Response(new ReadableStream({ start }));
  });
  const stop = followEvents("http://127.0.0.1/events", fetch, listener);
  async function send(text: string) {
    body.enqueue(new TextEncoder().encode(text));
    await vi.advanceTimersByTimeAsync(0);
  }
  return { listener, fetch, stop, send, hangUp: () => body.close() };
}

test("it is live only once the server has caught it up", async () => {
  const { listener, send } = follow();
  await send('id: 4\nevent: incident.opened\ndata: {"id":"a"}\n\n');
  expect(listener.onEvent).toHaveBeenCalledWith({ type: "incident.opened", data: { id: "a" } });
  expect(listener.onConnection).toHaveBeenLastCalledWith("connecting");
  await send("id: 4\nevent: ready\ndata: {}\n\n");
  expect(listener.onConnection).toHaveBeenLastCalledWith("live");
});

test("it resumes after the last whole event", async () => {
  const { fetch, send, hangUp } = follow();
  await send("id: 8\nevent: ready\ndata: {}\n\nid: 9\nevent: incident.opened\n");
  hangUp();
  await vi.advanceTimersByTimeAsync(1_000);
  expect(fetch.mock.calls[1]?.[0].headers.get("last-event-id")).toBe("8");
});

test("keep-alives hold a connection, and silence replaces it", async () => {
  const { fetch, send } = follow();
  await vi.advanceTimersByTimeAsync(SILENCE_LIMIT_MS - 1);
  await send(":\n\n");
  await vi.advanceTimersByTimeAsync(SILENCE_LIMIT_MS - 1);
  expect(fetch).toHaveBeenCalledTimes(1);
  await vi.advanceTimersByTimeAsync(1_000);
  expect(fetch).toHaveBeenCalledTimes(2);
});

test("while the server is away it says so, and backs off without giving up", async () => {
  const { listener, fetch, hangUp } = follow();
  fetch.mockRejectedValue(new TypeError("refused"));
  hangUp();
  await vi.advanceTimersByTimeAsync(100_000);
  expect(listener.onConnection).toHaveBeenLastCalledWith("offline");
  expect(fetch.mock.calls.length).toBeGreaterThan(10);
  expect(fetch.mock.calls.length).toBeLessThan(30);
});

test("stopping closes the connection for good", async () => {
  const { fetch, stop } = follow();
  stop();
  await vi.advanceTimersByTimeAsync(100_000);
  expect(fetch).toHaveBeenCalledTimes(1);
  expect(fetch.mock.calls[0]?.[0].signal.aborted).toBe(true);
});
