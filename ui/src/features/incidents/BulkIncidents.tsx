// Acknowledges or resolves the ticked incidents. Like single responses, these wait for a lost server.
import { Check, Hand } from "lucide-react";
import { useRef, useState } from "react";
import { ApiError, messageOf } from "../../api/errors";
import type { Incident } from "../../api/types";
import { Button } from "../../components/Button";
import { FormDialog } from "../../components/Dialog";
import { TextArea } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { Notice } from "../../components/Notice";
import { toast } from "../../components/Toasts";
import { useAction } from "../../components/useAction";
import { count } from "../../format/numbers";
import { finishWith, SelectionBar } from "../monitors/selection/SelectionBar";
import type { Selection } from "../monitors/selection/useSelection";
import type { Reply } from "../unsent/store";
import { useReply } from "../unsent/useReply";
import { useResponses } from "./useResponses";

/** One refusal does not stop the others. `answered` spares them a repeat on the next try. */
function useReplyToAll() {
  const reply = useReply();
  return async (incidents: Incident[], what: Reply, verb: string, answered = new Set<string>()) => {
    const refusals: string[] = [];
    let waiting = 0;
    for (const incident of incidents.filter(({ id }) => !answered.has(id))) {
      try {
        if (!(await reply(incident, what))) waiting++;
        answered.add(incident.id);
      } catch (error) {
        // What is wrong with the message is wrong for all of them.
        if (error instanceof ApiError && error.fields.length > 0) throw error;
        refusals.push(`“${incident.title}”: ${messageOf(error)}`);
      }
    }
    if (refusals.length > 0) {
      throw new Error(`${answered.size} of ${incidents.length} ${verb}. ${refusals[0]}`);
    }
    if (waiting === 0) toast(`${count(incidents.length, "incident")} ${verb}`);
  };
}

export function BulkIncidents({ selection }: { selection: Selection<Incident> }) {
  const [resolving, setResolving] = useState<Incident[]>();
  const replyToAll = useReplyToAll();
  const unanswered = selection.chosen.filter(useResponses().canAcknowledge);
  const acknowledge = useAction(async () => {
    await replyToAll(unanswered, { kind: "acknowledge" }, "acknowledged");
    finishWith(selection);
  });

  return (
    <>
      <SelectionBar selection={selection} label="Select all open">
        {(unanswered.length > 0 || acknowledge.busy) && (
          <Button icon={Hand} busy={acknowledge.busy} onClick={() => acknowledge.run()}>
            Acknowledge
          </Button>
        )}
        <Button icon={Check} onClick={() => setResolving(selection.chosen)}>
          Resolve
        </Button>
      </SelectionBar>
      {resolving && (
        <ResolveAll
          incidents={resolving}
          onDone={() => finishWith(selection)}
          onClose={() => setResolving(undefined)}
        />
      )}
    </>
  );
}

function ResolveAll(props: { incidents: Incident[]; onDone(): void; onClose(): void }) {
  const { incidents, onDone, onClose } = props;
  const replyToAll = useReplyToAll();
  const answered = useRef(new Set<string>());
  const form = useForm({ body: "This incident has been resolved." }, async ({ body }) => {
    const resolution = { kind: "update", body, status: "resolved" } as const;
    await replyToAll(incidents, resolution, "resolved", answered.current);
    onClose();
    onDone();
  });
  const all = count(incidents.length, "incident");
  const shown = incidents.filter(({ public_url }) => public_url).length;
  const audience =
    shown > 0
      ? `Appears on your status page and is sent to subscribers, for ${count(shown, "public incident")}.`
      : "Only your team sees this.";

  return (
    <FormDialog title={`Resolve ${all}?`} {...{ form, onClose }} submitLabel={`Resolve ${all}`}>
      {incidents.some(({ monitor_id }) => monitor_id) && (
        <Notice tone="degraded">A monitor that is still down pages again at its next check.</Notice>
      )}
      <TextArea label="Closing message" hint={audience} {...form.field("body")} />
    </FormDialog>
  );
}
