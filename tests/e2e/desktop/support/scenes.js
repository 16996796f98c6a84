// The starting points that several tests share.
import { apiClient } from "../../support/api.js";
import { startServer } from "../../support/server.js";
import { startDesktop } from "./desktop.js";
import { startLink } from "./link.js";

export const ANA = { email: "ana@example.com", password: "correct horse battery" };
export const BEN = { email: "ben@example.com", password: "staple horse battery" };

export async function signIn(app, outcome = "Live") {
  await app.fill("Email", ANA.email);
  await app.fill("Password", ANA.password);
  await app.click("Sign in");
  await app.sees(outcome);
}

/**
 * The app, signed in to a server of its own that has one service. `api` acts as the same person.
 * With `linked`, the app reaches the server through a `link` that the test can cut.
 */
export async function signedInApp(
  t,
  { service = "Checkout", start = startServer, linked, ...options } = {},
) {
  const server = await start();
  t.after(server.close);
  const account = await apiClient(server.url)("POST", "/auth/register", {
    ...ANA,
    org_name: "Acme",
  });
  const api = apiClient(server.url, account.access_token);
  const { id } = await api("POST", "/services", { name: service });
  const openIncident = (title, severity) =>
    api("POST", "/incidents", { title, severity, service_ids: [id] });

  const link = linked ? await startLink(t, server.url) : undefined;
  const desktop = await startDesktop(t, {
    ...options,
    settings: { BELFRY_URL: (link ?? server).url },
  });
  const app = await desktop.launchApp();
  await signIn(app);
  return { server, link, api, openIncident, desktop, app };
}

/** Adds Ben to the organization that `api` acts in, and returns a client that acts as him. */
export async function teammate(server, api) {
  const { url } = await api("POST", "/invitations", { email: BEN.email, role: "member" });
  const ben = { ...BEN, display_name: "Ben", invitation_token: url.split("/").at(-1) };
  const { access_token } = await apiClient(server.url)("POST", "/auth/register", ben);
  return apiClient(server.url, access_token);
}

/** Ana's invitation to a new organization of Ben's. `host` acts as Ben. */
export async function invitationTo(server, name) {
  const ben = { ...BEN, org_name: name };
  const { access_token } = await apiClient(server.url)("POST", "/auth/register", ben);
  const host = apiClient(server.url, access_token);
  const { url } = await host("POST", "/invitations", { email: ANA.email, role: "member" });
  return { host, token: url.split("/").at(-1) };
}
