// Creates a status page or changes one.
import { changes } from "../../api/changes";
import type { Page } from "../../api/types";
import { FormDialog } from "../../components/Dialog";
import { Checkbox, TextArea, TextField, verbatim } from "../../components/form/fields";
import { TimeZoneField } from "../../components/form/TimeZoneField";
import { useForm } from "../../components/form/useForm";
import { localZone } from "../../format/time";
import { useDashboard } from "../dashboard/api";
import { createPage, updatePage } from "./api";

export function PageDialog({ page, onClose }: { page?: Page; onClose(): void }) {
  const usualZone = useDashboard().data?.pages.find((each) => each.is_default)?.time_zone;
  const initial = {
    title: page?.title ?? "",
    slug: page?.slug ?? "",
    description: page?.description ?? "",
    time_zone: page?.time_zone ?? usualZone ?? localZone(),
    is_public: page?.is_public ?? true,
  };
  const form = useForm(initial, async (values, opened) => {
    if (page) await updatePage(page.id, changes(opened, values));
    else await createPage({ ...values, slug: values.slug.trim() || undefined });
    onClose();
  });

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
    </FormDialog>
  );
}
