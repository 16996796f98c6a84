// Asks what to import, and has the server say what would come of it.
import { useState } from "react";
import { ApiError, invalid, messageOf } from "../../api/errors";
import { CopyCommand } from "../../components/CopyCommand";
import { Form } from "../../components/form/Form";
import { Field, TextField, verbatim } from "../../components/form/fields";
import { RadioGroup } from "../../components/form/RadioGroup";
import { useForm } from "../../components/form/useForm";
import { type ImportRequest, previewImport } from "./api";
import { DatabaseFile, readText } from "./file";
import type { Draft } from "./Preview";
import { SOURCES } from "./wording";

interface Props {
  last?: ImportRequest;
  onPreview(draft: Draft): void;
}

export function SourceForm({ last, onPreview }: Props) {
  const [database, setDatabase] = useState<File>();

  async function textOf(file?: File) {
    if (!file) throw invalid("file", "Choose a file.");
    return readText(file).catch((error) => {
      if (error instanceof DatabaseFile) setDatabase(file);
      throw invalid("file", messageOf(error));
    });
  }

  const form = useForm(
    { source: last?.source ?? "kuma", url: last?.url ?? "", file: undefined as File | undefined },
    async ({ source, file, ...typed }) => {
      const url = typed.url.trim();
      const isPage = source === "statuspage";
      if (isPage && !url) throw invalid("url", "Enter the address of the status page.");
      const request = isPage ? { source, url } : { source, text: await textOf(file) };
      const outcome = await previewImport(request).catch((error) => {
        const isAboutInput = error instanceof ApiError && [413, 422].includes(error.status);
        throw isAboutInput ? invalid(isPage ? "url" : "file", error.message) : error;
      });
      onPreview({ request, outcome, name: isPage || !file ? url : file.name });
    },
  );
  const source = form.field("source");
  const file = form.field("file");

  return (
    <div className="card padded">
      <Form form={form} submitLabel="Preview">
        <RadioGroup
          label="From"
          options={SOURCES}
          {...source}
          onChange={(next) => {
            form.dismiss();
            if (next === "statuspage") file.onChange(undefined);
            source.onChange(next);
          }}
        />
        {source.value === "statuspage" ? (
          <TextField
            label="Status page URL"
            placeholder="status.example.com"
            inputMode="url"
            {...verbatim}
            {...form.field("url")}
          />
        ) : (
          <Field label="File" hint="Up to 20 MiB." error={file.error}>
            {(control) => (
              <input
                {...control}
                type="file"
                onClick={(event) => {
                  // Or choosing the same file again, once it is mended, would count as no change.
                  event.currentTarget.value = "";
                  file.onChange(undefined);
                }}
                onChange={(event) => file.onChange(event.target.files?.[0])}
              />
            )}
          </Field>
        )}
        {database && database === file.value && (
          <div className="field">
            <p>
              Run this in the folder that holds Uptime Kuma's database, with this server's address
              in BELFRY_URL and an API key in BELFRY_TOKEN:
            </p>
            <CopyCommand>belfry import kuma kuma.db</CopyCommand>
          </div>
        )}
      </Form>
    </div>
  );
}
