// The platform inside the desktop app, where Rust holds the tokens and makes every request.
import { Channel, type InvokeArgs, invoke } from "@tauri-apps/api/core";
import type { Connection, Listener, Platform, Preferences, Session } from "./types";

/** This and `Message` mirror src-tauri/src/outlet.rs. */
interface Connections {
  streams: Record<string, Connection>;
  others: Connection;
}

type Message =
  | { kind: "event"; organization: string; name: string; data: unknown }
  | ({ kind: "connections" } & Connections)
  | { kind: "signed_out" }
  | { kind: "preferences_changed" }
  | { kind: "navigate"; route: string };

interface ApiReply {
  status: number;
  headers: [string, string][];
  body: string;
}

/** Rust follows every organization; a listener hears of one. */
interface Subscription {
  listener: Listener;
  organizationId: string | null;
  connection?: Connection;
}

export function createDesktopPlatform(): Platform {
  const subscriptions = new Set<Subscription>();
  const preferenceWatchers = new Set<() => void>();
  let connections: Connections = { streams: {}, others: "connecting" };
  // An alert can be clicked before the console has loaded far enough to listen.
  let pendingRoute: string | null = null;

  const channel = new Channel<Message>((message) => {
    if (message.kind === "connections") connections = message;
    if (message.kind === "navigate" && subscriptions.size === 0) pendingRoute = message.route;
    if (message.kind === "preferences_changed") for (const tell of preferenceWatchers) tell();
    for (const subscription of [...subscriptions]) deliver(message, subscription);
  });
  const subscribed = call("subscribe", { channel });

  return {
    kind: "desktop",

    desktop: {
      preferences: () => call<Preferences>("preferences"),
      change: (change) => call<Preferences>("change_preference", { change }),
      onChange(callback) {
        preferenceWatchers.add(callback);
        return () => {
          preferenceWatchers.delete(callback);
        };
      },
      showTestAlert: () => call("show_test_alert"),
      ssoProvider: (address) => call<string | null>("sso_provider", { address }),
    },

    sso: {
      authorize: () => call<boolean>("authorize_sso"),
      hasReturned: () => false,
      redeem: async (code) => toResponse(await call<ApiReply>("redeem_sso", { code })),
      cancel: () => call("cancel_sso"),
    },

    async session() {
      await subscribed;
      return call<Session>("session");
    },

    chooseServer: (address) => call<Session>("choose_server", { address }),

    async fetch(request) {
      const { pathname, search } = new URL(request.url);
      const head = {
        method: request.method,
        path: pathname + search,
        headers: [...request.headers],
      };
      const sent = frame(head, new Uint8Array(await request.arrayBuffer()));
      return toResponse(await call<ApiReply>("api_request", sent));
    },

    listen(listener, organizationId) {
      const subscription = { listener, organizationId };
      subscriptions.add(subscription);
      tellConnection(connections, subscription);
      if (pendingRoute) listener.onNavigate(pendingRoute);
      pendingRoute = null;
      // A saved sign-in can turn out to have ended between the console's start and this call.
      call<Session>("session").then(({ signedIn }) => {
        if (!signedIn && subscriptions.has(subscription)) listener.onSignedOut();
      }, console.error);
      return () => {
        subscriptions.delete(subscription);
      };
    },

    openExternal: (url) => call("open_external", { url }),

    saveFile: (name, text) => call<string>("save_file", { name, text }),
  };
}

/** A 204 may not be given a body, even an empty one. */
const toResponse = ({ status, headers, body }: ApiReply) =>
  new Response(body || null, { status, headers });

/** A line of JSON and then the body's own bytes, as src-tauri/src/api/proxy.rs reads them. */
function frame(head: object, body: Uint8Array): Uint8Array {
  const line = new TextEncoder().encode(`${JSON.stringify(head)}\n`);
  const bytes = new Uint8Array(line.length + body.length);
  bytes.set(line);
  bytes.set(body, line.length);
  return bytes;
}

/** Says nothing when only another organization's stream has changed. */
function tellConnection({ streams, others }: Connections, subscription: Subscription): void {
  if (subscription.organizationId === null) return;
  const state = streams[subscription.organizationId] ?? others;
  if (state === subscription.connection) return;
  subscription.connection = state;
  subscription.listener.onConnection(state);
}

function deliver(message: Message, subscription: Subscription): void {
  const { listener, organizationId } = subscription;
  switch (message.kind) {
    case "event":
      if (message.organization === organizationId) {
        listener.onEvent({ type: message.name, data: message.data });
      }
      break;
    case "connections":
      tellConnection(message, subscription);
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
