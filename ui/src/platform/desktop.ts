// The platform inside the desktop app, where Rust holds the tokens and makes every request.
import { Channel, type InvokeArgs, invoke } from "@tauri-apps/api/core";
import type { Connection, Listener, Platform, Session } from "./types";

/** Mirrors `Message` in src-tauri/src/outlet.rs. */
type Message =
  | { kind: "event"; name: string; data: unknown }
  | { kind: "connection"; state: Connection }
  | { kind: "signed_out" }
  | { kind: "navigate"; route: string };

interface ApiReply {
  status: number;
  headers: [string, string][];
  body: string;
}

export function createDesktopPlatform(): Platform {
  const listeners = new Set<Listener>();
  let connection: Connection = "connecting";
  // An alert can be clicked before the console has loaded far enough to listen.
  let pendingRoute: string | null = null;

  const channel = new Channel<Message>((message) => {
    if (message.kind === "connection") connection = message.state;
    if (message.kind === "navigate" && listeners.size === 0) pendingRoute = message.route;
    for (const listener of listeners) deliver(message, listener);
  });
  const subscribed = call("subscribe", { channel });

  return {
    kind: "desktop",

    async session() {
      await subscribed;
      return call<Session>("session");
    },

    chooseServer: (address) => call<Session>("choose_server", { address }),

    async fetch(request) {
      const { pathname, search } = new URL(request.url);
      const { status, headers, body } = await call<ApiReply>("api_request", {
        request: {
          method: request.method,
          path: pathname + search,
          headers: [...request.headers],
          body: [...new Uint8Array(await request.arrayBuffer())],
        },
      });
      // A 204 may not be given a body, even an empty one.
      return new Response(body || null, { status, headers });
    },

    listen(listener) {
      listeners.add(listener);
      listener.onConnection(connection);
      if (pendingRoute) listener.onNavigate(pendingRoute);
      pendingRoute = null;
      // A saved sign-in can turn out to have ended between the console's start and this call.
      call<Session>("session").then(({ signedIn }) => {
        if (!signedIn && listeners.has(listener)) listener.onSignedOut();
      }, console.error);
      return () => {
        listeners.delete(listener);
      };
    },

    openExternal: (url) => call("open_external", { url }),
  };
}

function deliver(message: Message, listener: Listener): void {
  switch (message.kind) {
    case "event":
      listener.onEvent({ type: message.name, data: message.data });
      break;
    case "connection":
      listener.onConnection(message.state);
      break;
    case "signed_out":
      listener.onSignedOut();
      break;
    case "navigate":
      listener.onNavigate(message.route);
      break;
  }
}

/** Our commands reject with `{code, message}`, and Tauri itself with a string. */
async function call<T = void>(command: string, args?: InvokeArgs): Promise<T> {
  try {
    return await invoke<T>(command, args);
  } catch (cause) {
    const explained = typeof cause === "object" && cause !== null && "message" in cause;
    throw new Error(String(explained ? cause.message : cause), { cause });
  }
}
