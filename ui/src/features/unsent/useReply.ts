// Sends an acknowledgement or an update now, or keeps it until the server is back.
import { invalid } from "../../api/errors";
import type { Incident } from "../../api/types";
import { toast } from "../../components/Toasts";
import { useLive } from "../live/LiveProvider";
import { useWorkspace } from "../organizations/context";
import { isRefusal, send } from "./send";
import { keep, type Reply, readUnsent, type Unsent } from "./store";

/** `crypto.randomUUID` is missing on plain-HTTP origins. */
const freshKey = () =>
  Array.from(crypto.getRandomValues(new Uint8Array(16)), (byte) =>
    byte.toString(16).padStart(2, "0"),
  ).join("");

/** The function rejects only when the server refuses, and tells whether the server has it yet. */
export function useReply() {
  const { user, organization } = useWorkspace();
  const { lostAt } = useLive();

  return async (incident: Incident, reply: Reply, done?: string) => {
    if (!organization) throw new Error("You are no longer in this incident's organization.");
    if (reply.kind === "update" && !reply.body.trim()) throw invalid("body", "Enter a message.");
    const entry: Unsent = {
      ...reply,
      key: freshKey(),
      userId: user.id,
      organizationId: organization.id,
      incidentId: incident.id,
      title: incident.title,
      writtenAt: new Date().toISOString(),
      mayReopen: incident.resolved_at !== null,
    };
    const inLine = readUnsent().some(
      ({ userId, incidentId, refusal }) =>
        userId === user.id && incidentId === incident.id && !refusal,
    );
    if (!lostAt && !inLine) {
      try {
        await send(entry);
        if (done) toast(done);
        return true;
      } catch (error) {
        if (isRefusal(error)) throw error;
      }
    }
    keep(entry);
    toast("Not sent yet. It is kept until the server answers.", "waiting");
    return false;
  };
}
