// Calls the API directly, to set a scene or to see what the server really stored.

/** Returns `call(method, path, body)`, which gives the reply's JSON and throws on a refusal. */
export function apiClient(serverUrl, token, organization) {
  return async (method, path, body) => {
    const response = await fetch(`${serverUrl}/api/v1${path}`, {
      method,
      headers: {
        ...(token && { authorization: `Bearer ${token}` }),
        ...(organization && { "x-organization": organization }),
        ...(body && { "content-type": "application/json" }),
      },
      body: body && JSON.stringify(body),
    });
    const reply = await response.text();
    if (!response.ok) throw new Error(`${method} ${path} answered ${response.status}: ${reply}`);
    return reply ? JSON.parse(reply) : null;
  };
}

/** Logs in, and returns a client that acts as that person, by default in their first organization. */
export async function logIn(serverUrl, { email, password }, organization) {
  const reply = await apiClient(serverUrl)("POST", "/auth/login", { email, password });
  return apiClient(serverUrl, reply.access_token, organization);
}
