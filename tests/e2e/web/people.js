// Puts people into organizations, and browsers into their accounts.
import { apiClient } from "../support/api.js";
import { mailedLink } from "../support/mail.js";
import { newPerson } from "./fixtures.js";
import { button, fill } from "./steps.js";

/** Registers someone. `api` acts as them. */
export async function register(server, fields) {
  const person = { ...newPerson(), ...fields };
  const reply = await apiClient(server.url)("POST", "/auth/register", person);
  const api = apiClient(server.url, reply.access_token);
  return { ...person, api, organization: reply.organization };
}

const tokenOf = (link) => link.split("/").at(-1);

/** Registers an owner whose address is confirmed, as hosted mode asks before they invite anyone. */
export async function registerConfirmed(server, fields) {
  const owner = await register(server, fields);
  const token = tokenOf(await mailedLink(server, owner.email, "/account/verify"));
  await owner.api("POST", "/auth/verify-email", { token });
  return owner;
}

/** Has `api` invite a new person, who accepts. */
export async function addMember(server, api, display_name, role) {
  const { email } = newPerson(display_name);
  await api("POST", "/invitations", { email, role });
  const invitation_token = tokenOf(await mailedLink(server, email, "#/join/"));
  return register(server, { email, display_name, invitation_token });
}

export async function signIn(page, { email, password }) {
  await fill(page, { Email: email, Password: password });
  await button(page, "Sign in").click();
}
