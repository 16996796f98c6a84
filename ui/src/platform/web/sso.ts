// Single sign-on in a browser: the tab leaves for the provider, and comes back with a code.
import type { SingleSignOn } from "../types";

const ATTEMPT = "belfry.sso";
const RETURN = "#/sso?";

interface Attempt {
  verifier: string;
  state: string;
  /** The query and hash that the person had asked for. */
  wanted: string;
}

type Arrival = { sso_code: string; code_verifier: string } | { refusal: string };

export function createSingleSignOn(send: (request: Request) => Promise<Response>): SingleSignOn {
  let arrival = takeArrival();
  const call = (route: string, init?: RequestInit) =>
    send(new Request(`${location.origin}/api/v1${route}`, init)).catch(() => {
      throw new Error("The server cannot be reached. Try again in a moment.");
    });

  return {
    async authorize() {
      if (!crypto.subtle) {
        throw new Error(
          "Browsers allow single sign-on only over HTTPS. Open the console at an https:// address, or use the desktop app.",
        );
      }
      const response = await call("/server");
      const provider = response.ok && (await response.json()).sso;
      if (!provider) throw new Error("This server does not offer single sign-on at the moment.");
      const wanted = location.search + location.hash;
      const attempt: Attempt = { verifier: randomText(), state: randomText(), wanted };
      sessionStorage.setItem(ATTEMPT, JSON.stringify(attempt));
      const url = new URL(provider.start_url);
      url.searchParams.set("code_challenge", await challengeOf(attempt.verifier));
      url.searchParams.set("state", attempt.state);
      location.assign(url);
      return false;
    },

    hasReturned: () => arrival !== null,

    async redeem(code) {
      if (!arrival) throw new Error("The sign-in was not finished. Try again.");
      if ("refusal" in arrival) throw new Error(arrival.refusal);
      return call("/auth/sso", { method: "POST", body: JSON.stringify({ ...arrival, code }) });
    },

    async cancel() {
      arrival = null;
    },
  };
}

/** Runs before the router does, so that the code is gone from the address and the history at once. */
function takeArrival(): Arrival | null {
  if (!location.hash.startsWith(RETURN)) return null;
  const answer = new URLSearchParams(location.hash.slice(RETURN.length));
  const attempt: Attempt | null = JSON.parse(sessionStorage.getItem(ATTEMPT) ?? "null");
  sessionStorage.removeItem(ATTEMPT);
  history.replaceState(null, "", location.pathname + (attempt?.wanted ?? ""));
  // Anyone can write such a link, so without our state not even its error is shown.
  if (attempt?.state !== answer.get("state")) {
    return { refusal: "That sign-in was not started in this tab. Try again from here." };
  }
  const sso_code = answer.get("code");
  if (sso_code) return { sso_code, code_verifier: attempt.verifier };
  return { refusal: answer.get("error") ?? "Single sign-on failed. Try again." };
}

const randomText = () => base64url(crypto.getRandomValues(new Uint8Array(32)));

async function challengeOf(verifier: string) {
  const digest = await crypto.subtle.digest("SHA-256", new TextEncoder().encode(verifier));
  return base64url(new Uint8Array(digest));
}

const base64url = (bytes: Uint8Array) =>
  btoa(String.fromCharCode(...bytes))
    .replaceAll("+", "-")
    .replaceAll("/", "_")
    .replaceAll("=", "");
