// Renewing the access token: once at a time, and never signing out over a server's trouble.
import { expect, test, vi } from "vitest";
import { createSignIn } from "./signIn";

const ORIGIN = "http://127.0.0.1";

function setUp() {
  const server = { token: "first", refreshStatus: 200, refreshes: 0, origins: new Set<string>() };
  const onEnded = vi.fn();
  const signIn = createSignIn({
    origin: ORIGIN,
    exclusively: (work) => work(),
    onEnded,
    onLoggedOut: vi.fn(),
    async fetch(request) {
      const { origin, pathname } = new URL(request.url);
      server.origins.add(origin);
      if (pathname.endsWith("/auth/logout")) return new Response(null, { status: 204 });
      if (pathname.endsWith("/auth/login")) return Response.json({ access_token: server.token });
      if (pathname.endsWith("/auth/refresh")) {
        server.refreshes++;
        return Response.json({ access_token: server.token }, { status: server.refreshStatus });
      }
      const allowed = request.headers.get("authorization") === `Bearer ${server.token}`;
      return new Response(await request.text(), { status: allowed ? 200 : 401 });
    },
  });
  const post = (path: string, body = "") =>
    signIn.fetch(new Request(`http://belfry.invalid/api/v1${path}`, { method: "POST", body }));
  return { server, signIn, onEnded, post };
}

test("requests that meet an expired token share one renewal and keep their bodies", async () => {
  const { server, post } = setUp();
  await post("/auth/login");
  server.token = "second";
  const replies = await Promise.all(["a", "b", "c"].map((body) => post("/services", body)));
  expect(replies.map(({ status }) => status)).toEqual([200, 200, 200]);
  expect(await Promise.all(replies.map((reply) => reply.text()))).toEqual(["a", "b", "c"]);
  expect(server.refreshes).toBe(1);
});

test("the token goes only to the console's own server", async () => {
  const { server, post } = setUp();
  await post("/auth/login");
  await post("/services");
  expect([...server.origins]).toEqual([ORIGIN]);
});

test("a server in trouble signs nobody out", async () => {
  const { server, signIn, onEnded, post } = setUp();
  server.refreshStatus = 503;
  expect(await signIn.restore()).toBe(true);
  await expect(post("/services")).rejects.toThrow("503");
  server.refreshStatus = 200;
  expect((await post("/services")).status).toBe(200);
  expect(onEnded).not.toHaveBeenCalled();
});

test("a refused renewal ends the sign-in once, and logging in starts another", async () => {
  const { server, signIn, onEnded, post } = setUp();
  server.refreshStatus = 401;
  expect((await post("/services")).status).toBe(401);
  expect(await signIn.restore()).toBe(false);
  expect(onEnded).toHaveBeenCalledTimes(1);
  await post("/auth/login");
  expect(await signIn.restore()).toBe(true);
});

test("logging out forgets the token", async () => {
  const { server, post } = setUp();
  await post("/auth/login");
  await post("/auth/logout");
  expect((await post("/services")).status).toBe(401);
  expect(server.refreshes).toBe(0);
});
