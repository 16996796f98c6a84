// The starting points that several tests share.
import { apiClient } from "../../support/api.js";
import { startServer } from "../../support/server.js";
import { startDesktop } from "./desktop.js";

export const ANA = { email: "ana@example.com", password: "correct horse battery" };
export const BEN = { email: "ben@example.com", password: "staple horse battery" };

export async function signIn(app, outcome = "Live") {
  await app.fill("Email", ANA.email);
  await app.fill("Password", ANA.password);
  await app.click("Sign in");
  await app.sees(outcome);
}

/** The app, signed in to a server of its own that has one service. `api` acts as the same person. */
export async function signedInApp(t, { keychain, service = "Checkout", start = startServer } = {}) {
  const server = await start();
  t.after(server.close);
  const account = await apiClient(server.url)("POST", "/auth/register", {
    ...ANA,
    org_name: "Acme",
  });
  const api = apiClient(server.url, account.access_token);
  const { id } = await api("POST", "/services", { name: service });
  const openIncident = (title) => api("POST", "/incidents", { title, service_ids: [id] });

  const desktop = await startDesktop(t, { keychain, settings: { BELFRY_URL: server.url } });
  const app = await desktop.launchApp();
  await signIn(app);
  return { server, api, openIncident, desktop, app };
}

/** Ana's invitation to a new organization of Ben's. `host` acts as Ben. */
export async function invitationTo(server, name) {
  const ben = { ...BEN, org_name: name };
  const { access_token } = await apiClient(server.url)("POST", "/auth/register", ben);
  const host = apiClient(server.url, access_token);
  const { url } = await host("POST", "/invitations", { email: ANA.email, role: "member" });
  return { host, token: url.split("/").at(-1) };
}
