// What an import would create and leave out, and the button that carries it out.
import { useState } from "react";
import { queryClient } from "../../api/cache";
import type { ImportOutcome } from "../../api/types";
import { Button } from "../../components/Button";
import { Empty } from "../../components/Empty";
import { Form } from "../../components/form/Form";
import { Checkbox, TextField, verbatim } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { Screen } from "../../components/Screen";
import { count } from "../../format/numbers";
import { type ImportRequest, previewImport, runImport } from "./api";
import { Counts, Creations } from "./Creations";
import { Notes } from "./Notes";
import { SOURCES } from "./wording";

export interface Draft {
  request: ImportRequest;
  /** The file's name or the page's address. */
  name: string;
  outcome: ImportOutcome;
}

interface Props {
  draft: Draft;
  onBack(): void;
  onImported(result: { outcome: ImportOutcome; started: boolean }): void;
}

const NO_VARIABLES: Record<string, string> = {};

export function Preview({ draft, onBack, onImported }: Props) {
  const [shown, setShown] = useState({ outcome: draft.outcome, variables: NO_VARIABLES });
  const { changes, notes, missing_variables } = shown.outcome;
  const asked = [...new Set([...draft.outcome.missing_variables, ...missing_variables])];

  const form = useForm({ typed: NO_VARIABLES, start: false }, async ({ typed, start }) => {
    const variables = Object.fromEntries(Object.entries(typed).filter(([, value]) => value));
    const request = { ...draft.request, variables, start };
    // What is imported is always what the person was last shown.
    if (typed !== shown.variables) {
      return setShown({ outcome: await previewImport(request), variables: typed });
    }
    if (changes.length === 0) return;
    const outcome = await runImport(request);
    // A dashboard that still looked blank would send the person to the first run.
    await queryClient.invalidateQueries({ queryKey: ["dashboard"] });
    onImported({ outcome, started: start });
  });
  const typed = form.field("typed");
  const isOutdated = typed.value !== shown.variables;
  const hasMonitors = changes.some(({ kind }) => kind === "monitor");
  const back = <Button onClick={onBack}>Back</Button>;

  return (
    <Screen
      narrow
      title="Preview of the import"
      description={`From ${SOURCES[draft.request.source].label}: ${draft.name}. Nothing has been changed yet.`}
    >
      {changes.length > 0 ? (
        <Counts changes={changes} />
      ) : (
        <Empty title="There is nothing to import">
          Whatever it describes is here already, or was left out.
          {asked.length === 0 && <div className="actions">{back}</div>}
        </Empty>
      )}
      <Notes notes={notes} />
      {(changes.length > 0 || asked.length > 0) && (
        <div className="card padded">
          <Form
            form={form}
            secondary={back}
            submitLabel={
              isOutdated || changes.length === 0
                ? "Update preview"
                : `Import ${count(changes.length, "item")}`
            }
          >
            {asked.length > 0 && (
              <fieldset className="form-group import-variables">
                <legend>Variables</legend>
                <p className="hint">
                  The file takes these values from its environment. One left blank counts as empty.
                </p>
                {asked.map((name) => (
                  <TextField
                    key={name}
                    label={name}
                    name={name}
                    {...verbatim}
                    value={typed.value[name] ?? ""}
                    onChange={(value) => typed.onChange({ ...typed.value, [name]: value })}
                  />
                ))}
              </fieldset>
            )}
            {hasMonitors && (
              <Checkbox
                label="Start the monitors now"
                hint="Otherwise they arrive paused, and nobody is paged until you resume them."
                {...form.field("start")}
              />
            )}
          </Form>
        </div>
      )}
      <Creations title="To be created" changes={changes} />
    </Screen>
  );
}
