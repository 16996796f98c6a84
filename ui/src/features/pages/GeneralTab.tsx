// A page's name, address, language, zone and promise.
import { changes } from "../../api/changes";
import { invalid } from "../../api/errors";
import type { Language, Page } from "../../api/types";
import { Form } from "../../components/form/Form";
import { SelectField, TextArea, TextField, verbatim } from "../../components/form/fields";
import { TimeZoneField } from "../../components/form/TimeZoneField";
import { useForm } from "../../components/form/useForm";
import { toast } from "../../components/Toasts";
import { parsePercent } from "../../format/numbers";
import { updatePage } from "./api";

const LANGUAGES: Record<Language, string> = {
  en: "English",
  de: "German",
  fr: "French",
  es: "Spanish",
  ja: "Japanese",
};

function readTarget(typed: string) {
  const percent = parsePercent(typed);
  if (percent === null && typed.trim())
    throw invalid("sla_target", "Enter a percentage, such as 99.9.");
  return percent;
}

export function GeneralTab({ page }: { page: Page }) {
  const { title, slug, description, time_zone, language } = page;
  const initial = {
    title,
    slug,
    description,
    time_zone,
    language,
    sla_target: String(page.sla_target ?? ""),
  };
  const toBody = (values: typeof initial) => ({
    ...values,
    sla_target: readTarget(values.sla_target),
  });
  const form = useForm(initial, async (values, opened) => {
    await updatePage(page.id, changes(toBody(opened), toBody(values)));
    toast("Page saved");
  });

  return (
    <div className="card padded page-tab">
      <Form form={form} submitLabel="Save">
        <TextField label="Title" {...form.field("title")} />
        <TextField
          label="Slug"
          hint="Part of the page's address. Changing it breaks existing links."
          {...verbatim}
          {...form.field("slug")}
        />
        <TextArea label="Description" rows={2} optional {...form.field("description")} />
        <div className="form-row">
          <SelectField
            label="Language"
            hint="Of the page's own words and its mail. What you write is not translated."
            options={LANGUAGES}
            {...form.field("language")}
          />
          <TimeZoneField hint="Where the page's days begin and end." {...form.field("time_zone")} />
        </div>
        <TextField
          label="SLA target"
          hint="The uptime that you promise, in percent. Reports and the SLA badge measure against it."
          placeholder="99.9"
          inputMode="decimal"
          optional
          {...form.field("sla_target")}
        />
      </Form>
    </div>
  );
}
