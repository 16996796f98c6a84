// What an import created, with the addresses and secrets that it made.
import { Download } from "lucide-react";
import { saveText } from "../../api/download";
import type { ImportOutcome } from "../../api/types";
import { Button, ButtonLink } from "../../components/Button";
import { Notice } from "../../components/Notice";
import { Screen } from "../../components/Screen";
import { useAction } from "../../components/useAction";
import { count } from "../../format/numbers";
import { Counts, Creations } from "./Creations";
import { Notes } from "./Notes";
import { KINDS } from "./wording";

interface Props {
  outcome: ImportOutcome;
  started: boolean;
  onDone(): void;
}

export function Result({ outcome: { changes, notes }, started, onDone }: Props) {
  const hasMonitors = changes.some(({ kind }) => kind === "monitor");
  const noted = changes.filter(({ note }) => note);
  const save = useAction(() => {
    const lines = noted.map(({ kind, name, note }) => `${KINDS[kind].one}\t${name}\t${note}\n`);
    return saveText("belfry-import.txt", lines.join(""));
  });
  return (
    <Screen
      narrow
      title="Import finished"
      actions={
        <>
          <Button onClick={onDone}>Import more</Button>
          <ButtonLink variant="primary" href={hasMonitors ? "/monitors" : "/services"}>
            Go to {hasMonitors ? "monitors" : "services"}
          </ButtonLink>
        </>
      }
    >
      <Notice tone="ok" role="status">
        Imported {count(changes.length, "item")}.
        {hasMonitors && !started && " The monitors are paused until you resume them."}
      </Notice>
      {noted.length > 0 && (
        <Notice
          action={
            <Button icon={Download} busy={save.busy} onClick={() => save.run()}>
              Save them
            </Button>
          }
        >
          New ping URLs or signing secrets are listed below. Give them to the systems that need
          them.
        </Notice>
      )}
      <Counts changes={changes} />
      <Notes notes={notes} />
      <Creations title="Created" changes={changes} />
    </Screen>
  );
}
