// A real OpenID provider on loopback, and a server that signs people in through it.
import { generateKeyPairSync, randomUUID } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import Provider from "oidc-provider";
import { freePort, startServer } from "./server.js";

export const PROVIDER = "Acme ID";

/** In place of the library's own page, which loads a font from the internet. */
const SIGN_IN_PAGE = `<!doctype html><html lang="en"><title>${PROVIDER}</title><form method="post">
  <label>Work address <input name="email"></label>
  <button>Allow</button> <button name="refuse">Refuse</button></form>`;

/** Like `startServer`. The provider vouches for whichever address is typed on its page. */
export async function startWithProvider(settings = {}) {
  const listener = createServer().listen(0, "127.0.0.1");
  await once(listener, "listening");
  const stopProvider = () => listener.close().closeAllConnections();
  const issuer = `http://127.0.0.1:${listener.address().port}`;
  const address = `127.0.0.1:${await freePort()}`;
  const client = {
    client_id: "belfry",
    client_secret: randomUUID(),
    redirect_uris: [`http://${address}/auth/sso/callback`],
  };
  const provider = createProvider(issuer, client);
  const answer = provider.callback();
  listener.on("request", (request, response) => {
    if (!request.url.startsWith("/interaction/")) return answer(request, response);
    interact(provider, request, response).catch((error) =>
      response.writeHead(500).end(error.stack),
    );
  });

  const server = await startServer({
    BELFRY_LISTEN: address,
    BELFRY_OIDC_ISSUER: issuer,
    BELFRY_OIDC_CLIENT_ID: client.client_id,
    BELFRY_OIDC_CLIENT_SECRET: client.client_secret,
    BELFRY_OIDC_NAME: PROVIDER,
    ...settings,
  }).catch((error) => {
    stopProvider();
    throw error;
  });
  return { ...server, close: () => server.close().finally(stopProvider) };
}

/** Answers the provider's page in a Playwright `page`: allows as `email`, or without one refuses. */
export async function answerProvider(page, email) {
  await page.getByLabel("Work address").fill(email ?? "");
  await page.getByRole("button", { name: email ? "Allow" : "Refuse" }).click();
}

function createProvider(issuer, client) {
  const { privateKey } = generateKeyPairSync("rsa", { modulusLength: 2048 });
  return new Provider(issuer, {
    clients: [client],
    jwks: { keys: [privateKey.export({ format: "jwk" })] },
    cookies: { keys: [randomUUID()] },
    claims: { email: ["email", "email_verified"], profile: ["name"] },
    features: { devInteractions: { enabled: false } },
    ttl: { AccessToken: 600, Grant: 600, IdToken: 600, Interaction: 600, Session: 600 },
    findAccount: (_, email) => ({
      accountId: email,
      claims: () => ({ sub: email, email, email_verified: true, name: email.split(/\W/)[0] }),
    }),
    renderError(context, problem) {
      context.body = problem;
    },
  });
}

async function interact(provider, request, response) {
  const { params } = await provider.interactionDetails(request, response);
  if (request.method === "GET") {
    return response.writeHead(200, { "content-type": "text/html" }).end(SIGN_IN_PAGE);
  }
  const form = new URLSearchParams(await text(request));
  if (form.has("refuse")) {
    return provider.interactionFinished(request, response, { error: "access_denied" });
  }
  const accountId = form.get("email");
  const grant = new provider.Grant({ accountId, clientId: params.client_id });
  grant.addOIDCScope(params.scope);
  const result = { login: { accountId }, consent: { grantId: await grant.save() } };
  return provider.interactionFinished(request, response, result);
}
