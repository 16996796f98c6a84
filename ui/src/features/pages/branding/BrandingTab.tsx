// A page's logo, colours and CSS, beside how they would look.
import "./branding.css";
import { changes } from "../../../api/changes";
import { ApiError } from "../../../api/errors";
import type { Branding, Page } from "../../../api/types";
import { Button } from "../../../components/Button";
import { Form } from "../../../components/form/Form";
import { TextArea, verbatim } from "../../../components/form/fields";
import { useForm } from "../../../components/form/useForm";
import { Loaded } from "../../../components/Loaded";
import { toast } from "../../../components/Toasts";
import { useDebounced } from "../../../components/useDebounced";
import { LimitNotice } from "../../plans/Limit";
import { useLimit } from "../../plans/useLimit";
import { updateBranding, useBranding, usePagePreview } from "../api";
import { ColourField } from "./ColourField";
import { ImageField } from "./ImageField";
import { Preview } from "./Preview";

export function BrandingTab({ page }: { page: Page }) {
  return (
    <Loaded query={useBranding(page.id)}>{(branding) => <Editor branding={branding} />}</Loaded>
  );
}

const toValues = ({ logo, favicon, accent_color, header_color, custom_css }: Branding) => ({
  logo,
  favicon,
  accent_color: accent_color ?? "",
  header_color: header_color ?? "",
  custom_css,
});
type Values = ReturnType<typeof toValues>;

function Editor({ branding }: { branding: Branding }) {
  const id = branding.status_page_id;
  const saved = toValues(branding);
  const limit = useLimit("branding");
  const form = useForm(saved, async (values, opened) => {
    await updateBranding(id, changes(opened, values));
    toast("Branding saved");
  });
  const previewed = useDebounced(form.values);
  const preview = usePagePreview(id, changes(saved, previewed));
  const faults = preview.error instanceof ApiError ? preview.error.fields : [];

  /** The preview finds a fault before saving does. */
  function field<Name extends keyof Values>(name: Name) {
    const binding = form.field(name);
    const fault =
      previewed[name] === binding.value ? faults.find((each) => each.field === name) : undefined;
    return { ...binding, error: binding.error ?? fault?.message };
  }
  function revert() {
    for (const name of Object.keys(saved) as (keyof Values)[])
      form.field(name).onChange(saved[name]);
    form.dismiss();
  }
  const edited = Object.keys(changes(saved, form.values)).length > 0;

  return (
    <>
      <LimitNotice reason={form.failure ? null : limit && `${limit} You can still try it here.`} />
      <div className="branding">
        <div className="card padded">
          <Form
            form={form}
            submitLabel="Save"
            secondary={edited && <Button onClick={revert}>Revert</Button>}
          >
            <ImageField label="Logo" kib={256} {...field("logo")} />
            <ImageField label="Favicon" kib={64} {...field("favicon")} />
            <ColourField
              label="Accent colour"
              hint="Links and buttons. It is adjusted as far as legibility needs."
              example="#4444d0"
              {...field("accent_color")}
            />
            <ColourField
              label="Header colour"
              hint="The band behind the logo."
              example="#16181d"
              {...field("header_color")}
            />
            <TextArea
              label="Custom CSS"
              hint="It can load nothing from other sites."
              className="mono"
              rows={7}
              optional
              {...verbatim}
              {...field("custom_css")}
            />
          </Form>
        </div>
        <Preview
          html={preview.data?.html}
          error={faults.length > 0 ? null : preview.error}
          retry={preview.refetch}
        />
      </div>
    </>
  );
}
