// Tells which addresses send passwords and tokens over a network in the clear.

const LOOPBACK = /^(localhost|.+\.localhost|127(\.\d+){3}|\[::1\])$/;

/** The host of a plain HTTP address beyond this computer. Takes half-typed addresses too. */
export function exposedHost(serverUrl: string | null): string | null {
  try {
    const { protocol, hostname, host } = new URL(serverUrl ?? "");
    return protocol === "http:" && !LOOPBACK.test(hostname) ? host : null;
  } catch {
    return null;
  }
}
