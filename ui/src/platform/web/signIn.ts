// A browser's sign-in: the access token stays in memory and is renewed from an HttpOnly cookie.

export interface SignInOptions {
  origin: string;
  fetch(request: Request): Promise<Response>;
  /** Runs `work` while no other tab does, since they all share one rotating cookie. */
  exclusively(work: () => Promise<void>): Promise<unknown>;
  onEnded(): void;
  onLoggedOut(): void;
}

const STARTS_SIGN_IN = ["/api/v1/auth/login", "/api/v1/auth/register", "/api/v1/auth/sso"];
const LOG_OUT = "/api/v1/auth/logout";
const REFRESH = "/api/v1/auth/refresh";
/** A renewal that hangs would hold up every request of every tab. */
const RENEWAL_TIMEOUT_MS = 15_000;

export function createSignIn(options: SignInOptions) {
  let token: string | null = null;
  let ended = false;
  let renewal: Promise<unknown> | null = null;

  function end() {
    token = null;
    if (ended) return;
    ended = true;
    options.onEnded();
  }

  function postWithCookie(path: string, body: string, signal?: AbortSignal) {
    const headers = { "content-type": "application/json", "x-belfry-session": "cookie" };
    return options.fetch(
      new Request(options.origin + path, { method: "POST", headers, body, signal }),
    );
  }

  async function refresh() {
    const response = await postWithCookie(REFRESH, "{}", AbortSignal.timeout(RENEWAL_TIMEOUT_MS));
    // Only a 401 means signed out: a server in trouble must not lock out the person on call.
    if (response.status === 401) return end();
    if (!response.ok) throw new Error(`The server answered ${response.status}.`);
    const reply = await response.json();
    if (!ended) token = reply.access_token;
  }

  function renew() {
    renewal ??= options.exclusively(refresh).finally(() => {
      renewal = null;
    });
    return renewal;
  }

  async function start(path: string, body: string) {
    const response = await postWithCookie(path, body);
    if (response.ok) {
      token = (await response.clone().json()).access_token;
      ended = false;
    }
    return response;
  }

  async function logOut() {
    const response = await postWithCookie(LOG_OUT, "{}");
    if (response.ok) {
      end();
      options.onLoggedOut();
    }
    return response;
  }

  async function fetch(request: Request): Promise<Response> {
    const { pathname, search } = new URL(request.url);
    if (STARTS_SIGN_IN.includes(pathname)) return start(pathname, await request.text());
    if (pathname === LOG_OUT) return logOut();

    const { method, signal } = request;
    const body = method === "GET" || method === "HEAD" ? null : await request.arrayBuffer();
    const send = () => {
      const headers = new Headers(request.headers);
      if (token) headers.set("authorization", `Bearer ${token}`);
      const url = options.origin + pathname + search;
      return options.fetch(new Request(url, { method, headers, body, signal }));
    };

    const sentWith = token;
    const response = await send();
    if (response.status !== 401 || ended) return response;
    // Another request may have renewed the token while this one was on its way.
    if (token === sentWith) await renew();
    return ended ? response : send();
  }

  /** False only when the server has said that there is no sign-in. */
  async function restore() {
    if (!token && !ended) await renew().catch(() => undefined);
    return !ended;
  }

  return { fetch, restore, end };
}
