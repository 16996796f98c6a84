// The starting points that several tests share.
import { apiClient } from "../../support/api.js";
import { startServer } from "../../support/server.js";
import { startDesktop } from "./desktop.js";

export const ANA = { email: "ana@example.com", password: "correct horse battery" };

export async function signIn(app) {
  await app.fill("Email", ANA.email);
  await app.fill("Password", ANA.password);
  await app.click("Sign in");
  await app.sees("Live");
}

/** The app, signed in to a server of its own that has one service. `api` acts as the same person. */
export async function signedInApp(t, { keychain, service = "Checkout" } = {}) {
  const server = await startServer();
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
