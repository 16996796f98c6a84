// Sends responses to the organization that they were written for. Sending one twice changes nothing.
import { queryClient } from "../../api/cache";
import { api, byId, unwrap } from "../../api/client";
import { ApiError, messageOf } from "../../api/errors";
import { toast } from "../../components/Toasts";
import { discard, isKept, keep, readUnsent, type Unsent } from "./store";

/** A half-open connection neither answers nor fails. */
const PATIENCE_MS = 15_000;

function inTime<T>(request: Promise<T>) {
  return new Promise<T>((resolve, reject) => {
    const late = new ApiError(0, "unreachable", "The server did not answer.");
    const timer = setTimeout(reject, PATIENCE_MS, late);
    request.then(resolve, reject).finally(() => clearTimeout(timer));
  });
}

/** Anything else, an ended sign-in or a reply that broke off included, is worth another try. */
export const isRefusal = (error: unknown) =>
  error instanceof ApiError && !error.isTemporary && ![401, 408].includes(error.status);

const target = ({ incidentId, organizationId }: Unsent) => ({
  ...byId(incidentId),
  headers: { "x-organization": organizationId },
});

export async function send(entry: Unsent) {
  if (entry.kind === "acknowledge") {
    await inTime(unwrap(api.POST("/incidents/{id}/acknowledge", target(entry))));
    return;
  }
  const body = { body: entry.body, status: entry.status, request_key: entry.key };
  await inTime(unwrap(api.POST("/incidents/{id}/updates", { ...target(entry), body })));
}

const WOULD_REOPEN = new ApiError(
  409,
  "resolved",
  "The incident was resolved meanwhile. Sending this reopens it.",
);

/** An old "identified" must not tell customers that what has recovered is broken again. */
async function refuseToReopen(entry: Unsent) {
  if (entry.kind !== "update" || entry.mayReopen) return;
  if (!entry.status || entry.status === "resolved") return;
  const incident = await inTime(unwrap(api.GET("/incidents/{id}", target(entry))));
  if (incident.resolved_at) throw WOULD_REOPEN;
}

async function drain() {
  // Another tab may have signed someone else in, so the server says who this is.
  const { user } = await inTime(unwrap(api.GET("/auth/me")));
  const stuck = new Set<string>();
  for (const entry of readUnsent()) {
    if (entry.userId !== user.id || entry.refusal || stuck.has(entry.incidentId)) continue;
    try {
      await refuseToReopen(entry);
      if (!isKept(entry)) continue;
      await send(entry);
      discard(entry);
      toast(`Sent what was waiting for “${entry.title}”`);
      for (const topic of ["dashboard", "incidents"] as const) {
        void queryClient.invalidateQueries({ queryKey: [topic] });
      }
    } catch (error) {
      // An incident's responses keep their order, but do not hold up another incident's.
      if (!isRefusal(error)) stuck.add(entry.incidentId);
      else if (isKept(entry)) {
        const mayReopen = entry.mayReopen || error === WOULD_REOPEN;
        keep({ ...entry, mayReopen, refusal: messageOf(error) });
      }
    }
  }
}

let draining = false;

/** Web Locks need HTTPS or loopback. Elsewhere two tabs may both send, and the key makes it one. */
export async function sendWaiting() {
  if (draining) return;
  draining = true;
  // Whatever failed is still kept, and gets the next try.
  await (navigator.locks?.request("belfry-unsent", drain) ?? drain()).catch(() => undefined);
  draining = false;
}
