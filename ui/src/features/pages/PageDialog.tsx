// Creates a status page or changes one.
import { changes } from "../../api/changes";
import type { Page } from "../../api/types";
import { FormDialog } from "../../components/Dialog";
import { Checkbox, TextArea, TextField, verbatim } from "../../components/form/fields";
import { TimeZoneField } from "../../components/form/TimeZoneField";
import { useForm } from "../../components/form/useForm";
import { localZone } from "../../format/time";
import { useDashboard } from "../dashboard/api";
import { LimitNotice } from "../plans/Limit";
import { useLimit } from "../plans/useLimit";
import { createPage, updatePage } from "./api";

export function PageDialog({ page, onClose }: { page?: Page; onClose(): void }) {
  const usualZone = useDashboard().data?.pages.find((each) => each.is_default)?.time_zone;
  const initial = {
    title: page?.title ?? "",
    slug: page?.slug ?? "",
    description: page?.description ?? "",
    time_zone: page?.time_zone ?? usualZone ?? localZone(),
    is_public: page?.is_public ?? true,
    locked: page?.has_password ?? false,
    password: "",
  };
  const form = useForm(initial, async ({ locked, password: typed, ...values }, opened) => {
    // An empty field keeps the password that the page has.
    const password = locked ? (page?.has_password && !typed ? undefined : typed) : null;
    if (page) {
      const removes = opened.locked && !locked;
      await updatePage(page.id, {
        ...changes<typeof values>(opened, values),
        password: locked || removes ? password : undefined,
        members_only: locked ? false : undefined,
      });
    } else {
      await createPage({ ...values, password, slug: values.slug.trim() || undefined });
    }
    onClose();
  });
  const limit = useLimit("password_pages");
  const refusal = page?.has_password || page?.members_only ? null : limit;

  return (
    <FormDialog
      title={page ? "Edit page" : "New page"}
      form={form}
      submitLabel={page ? "Save" : "Create page"}
      onClose={onClose}
    >
      <TextField label="Title" {...form.field("title")} />
      <TextField
        label="Slug"
        hint={
          page
            ? "Part of the page's address. Changing it breaks existing links."
            : "Part of the page's address. Made from the title if left empty."
        }
        optional={!page}
        {...verbatim}
        {...form.field("slug")}
      />
      <TextArea label="Description" rows={2} optional {...form.field("description")} />
      <TimeZoneField hint="Where the page's days begin and end." {...form.field("time_zone")} />
      <Checkbox
        label="Public"
        hint="Nobody can open a page that is not public."
        {...form.field("is_public")}
      />
      <Checkbox
        label="Ask visitors for a password"
        hint={page?.members_only && "In place of asking members to sign in."}
        {...form.field("locked")}
      />
      {form.values.locked && <LimitNotice reason={refusal} />}
      {form.values.locked && !refusal && (
        <TextField
          label="Page password"
          type="password"
          autoComplete="new-password"
          hint={
            page?.has_password
              ? "Leave it empty to keep the present one. A new one locks everybody out until they enter it."
              : "At least 8 characters. People who subscribed themselves are locked out until you confirm them."
          }
          {...form.field("password")}
        />
      )}
    </FormDialog>
  );
}
