// Imports email subscribers from a file, and says what became of every row.
import "./subscribers.css";
import { useState } from "react";
import { invalid } from "../../api/errors";
import type { ImportReport, Page } from "../../api/types";
import { Button } from "../../components/Button";
import { Dialog, FormDialog } from "../../components/Dialog";
import { Field } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { Notice } from "../../components/Notice";
import { count } from "../../format/numbers";
import { importSubscribers } from "./api";

export function ImportDialog({ page, onClose }: { page: Page; onClose(): void }) {
  const [report, setReport] = useState<ImportReport>();
  const form = useForm({ file: undefined as File | undefined }, async ({ file }) => {
    if (!file) throw invalid("file", "Choose a file.");
    setReport(await importSubscribers(page.id, file));
  });
  const { error, onChange } = form.field("file");

  if (report) return <Outcome report={report} onClose={onClose} />;
  return (
    <FormDialog
      title="Import subscribers"
      description={`To ${page.title}`}
      form={form}
      submitLabel="Import subscribers"
      onClose={onClose}
    >
      <Field
        label="File"
        hint="A CSV file from a spreadsheet or from Statuspage, or a bare list of email addresses."
        error={error}
      >
        {(control) => (
          <input {...control} type="file" onChange={(event) => onChange(event.target.files?.[0])} />
        )}
      </Field>
      <Notice>
        They arrive confirmed and are sent nothing now, so import only people who have agreed to
        hear from you.
      </Notice>
    </FormDialog>
  );
}

function Outcome({
  report: { imported, skipped },
  onClose,
}: {
  report: ImportReport;
  onClose(): void;
}) {
  return (
    <Dialog title="Import finished" onClose={onClose}>
      <Notice tone={skipped.length > 0 ? "degraded" : "ok"} role="status">
        Imported {count(imported, "subscriber")}.
        {skipped.length > 0 && ` Skipped ${count(skipped.length, "row")}.`}
      </Notice>
      {skipped.length > 0 && (
        // biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, which the keyboard must be able to do.
        <section className="card skipped-rows" aria-label="Skipped rows" tabIndex={0}>
          <table className="table">
            <thead>
              <tr>
                <th>Row</th>
                <th>Why it was skipped</th>
              </tr>
            </thead>
            <tbody>
              {skipped.map(({ row, reason }, index) => (
                // biome-ignore lint/suspicious/noArrayIndexKey: a row can hold several addresses, and the list never changes.
                <tr key={index}>
                  <td>{row}</td>
                  <td>{reason}</td>
                </tr>
              ))}
            </tbody>
          </table>
        </section>
      )}
      <div className="form-actions">
        <Button variant="primary" onClick={onClose}>
          Done
        </Button>
      </div>
    </Dialog>
  );
}
