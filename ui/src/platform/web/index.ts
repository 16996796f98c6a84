// The console in a browser tab, talking to the server that served it.
import type { Listener, Platform } from "../types";
import { createSignIn } from "./signIn";
import { createSingleSignOn } from "./sso";
import { followEvents } from "./stream";

export function createWebPlatform(): Platform {
  const listeners = new Set<Listener>();
  const otherTabs = new BroadcastChannel("belfry-sign-out");
  const signIn = createSignIn({
    origin: location.origin,
    fetch: (request) => fetch(request),
    // Web Locks need HTTPS or loopback. Elsewhere the server's tolerance of retries covers a race.
    exclusively: (work) => navigator.locks?.request("belfry-refresh", work) ?? work(),
    onEnded() {
      for (const listener of listeners) listener.onSignedOut();
    },
    onLoggedOut: () => otherTabs.postMessage(null),
  });
  otherTabs.onmessage = signIn.end;
  const sso = createSingleSignOn(signIn.fetch);

  return {
    kind: "web",
    desktop: null,
    sso,
    async session() {
      const signedIn = await signIn.restore();
      // A code that was not needed must not sign the person back in when they sign out.
      if (signedIn) await sso.cancel();
      return { serverUrl: location.origin, signedIn, tokenStore: "cookie" };
    },
    chooseServer: () =>
      Promise.reject(new Error("A browser uses the server that it was opened on.")),
    fetch: signIn.fetch,
    listen(listener, organizationId) {
      listeners.add(listener);
      const url = `${location.origin}/api/v1/events`;
      const follow = (id: string) =>
        followEvents(
          url,
          (request) => {
            request.headers.set("x-organization", id);
            return signIn.fetch(request);
          },
          listener,
        );
      const stop = organizationId ? whileVisible(() => follow(organizationId)) : undefined;
      return () => {
        listeners.delete(listener);
        stop?.();
      };
    },
    async openExternal(url) {
      if (!/^https?:\/\//i.test(url)) throw new Error("Only web links can be opened.");
      window.open(url, "_blank", "noopener,noreferrer");
    },
    async saveFile(name, text) {
      const link = document.createElement("a");
      link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
      link.download = name;
      link.click();
      // Safari reads the blob some time after the click.
      setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
      return null;
    },
  };
}

/** A browser allows six HTTP/1.1 connections to a server: streams in hidden tabs would use them up. */
function whileVisible(start: () => () => void) {
  let stop: (() => void) | undefined;
  function update() {
    stop?.();
    stop = document.hidden ? undefined : start();
  }
  update();
  document.addEventListener("visibilitychange", update);
  return () => {
    document.removeEventListener("visibilitychange", update);
    stop?.();
  };
}
