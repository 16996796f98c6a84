// Import and export: the choice of a source, its preview and the result, and the downloads.
import "./transfer.css";
import { useState } from "react";
import type { ImportOutcome } from "../../api/types";
import { Screen, Section } from "../../components/Screen";
import { Downloads } from "./Downloads";
import { type Draft, Preview } from "./Preview";
import { Result } from "./Result";
import { SourceForm } from "./SourceForm";

export function TransferScreen() {
  const [draft, setDraft] = useState<Draft>();
  const [isPreviewing, setPreviewing] = useState(false);
  const [result, setResult] = useState<{ outcome: ImportOutcome; started: boolean }>();

  function startOver() {
    setPreviewing(false);
    setResult(undefined);
  }

  if (result) return <Result {...result} onDone={startOver} />;
  if (draft && isPreviewing) {
    return <Preview draft={draft} onBack={startOver} onImported={setResult} />;
  }
  return (
    <Screen narrow title="Import and export" parent={{ label: "Settings", href: "/settings" }}>
      <Section title="Import" aside="It only adds, and you see a preview first.">
        <SourceForm
          last={draft?.request}
          onPreview={(next) => {
            setDraft(next);
            setPreviewing(true);
          }}
        />
      </Section>
      <Downloads />
    </Screen>
  );
}
