// The typed API client. Every request goes through the platform, which adds the sign-in.

import createClient from "openapi-fetch";
import { platform } from "../platform";
import { ApiError, fromProblem } from "./errors";
import { currentOrganization } from "./organization";
import type { Paths } from "./types";

export const api = createClient<Paths>({
  // A Request needs an absolute URL, but the platform uses only its path and query.
  baseUrl: "http://belfry.invalid/api/v1",
  fetch(request) {
    const organization = currentOrganization();
    if (organization && !request.headers.has("x-organization")) {
      request.headers.set("x-organization", organization);
    }
    return platform.fetch(request).catch(() => {
      throw new ApiError(0, "unreachable", "The server cannot be reached. Try again in a moment.");
    });
  },
});

/** The reply's data, or an ApiError. */
export async function unwrap<T>(
  reply: Promise<{ data?: T; error?: unknown; response: Response }>,
): Promise<T> {
  const { data, error, response } = await reply;
  if (!response.ok) throw fromProblem(response.status, error);
  return data as T;
}

export const byId = (id: string) => ({ params: { path: { id } } });
