// Who can open a page.
import { Link } from "wouter";
import type { Page } from "../../api/types";
import { Form } from "../../components/form/Form";
import { TextField } from "../../components/form/fields";
import { RadioGroup } from "../../components/form/RadioGroup";
import { type FormState, useForm } from "../../components/form/useForm";
import { Notice } from "../../components/Notice";
import { toast } from "../../components/Toasts";
import { LimitNotice } from "../plans/Limit";
import { useLimit } from "../plans/useLimit";
import { updatePage } from "./api";

const CHOICES = {
  public: { label: "Public", hint: "Anybody with the address." },
  password: { label: "Password", hint: "Anybody who knows the page's password." },
  members: { label: "Members only", hint: "People in this organization, after signing in." },
  off: { label: "Not public", hint: "Nobody. The address answers that there is no such page." },
};
type Choice = keyof typeof CHOICES;

function choiceOf(page: Page): Choice {
  if (!page.is_public) return "off";
  return page.members_only ? "members" : page.has_password ? "password" : "public";
}

function toBody(page: Page, access: Choice, typed: string) {
  // A page that is taken down keeps its lock, so that its subscribers are not let in meanwhile.
  if (access === "off") return { is_public: false };
  // An empty field keeps the password that the page has.
  const password = page.has_password && !typed ? undefined : typed;
  return {
    is_public: true,
    members_only: access === "members",
    password: access === "password" ? password : null,
  };
}

export function AccessTab({ page }: { page: Page }) {
  const form: FormState<{ access: Choice; password: string }> = useForm(
    { access: choiceOf(page), password: "" },
    async ({ access, password }) => {
      await updatePage(page.id, toBody(page, access, password));
      form.field("password").onChange("");
      toast("Access saved");
    },
  );
  const { access } = form.values;
  const limit = useLimit("password_pages");
  const locks =
    (access === "password" && !page.has_password) || (access === "members" && !page.members_only);
  const refusal = locks && !page.has_password && !page.members_only ? limit : null;

  return (
    <div className="card padded page-tab">
      <Form form={form} submitLabel={refusal ? undefined : "Save"}>
        <RadioGroup label="Who can open this page" options={CHOICES} {...form.field("access")} />
        <LimitNotice reason={refusal} />
        {access === "password" && !refusal && (
          <TextField
            label="Page password"
            type="password"
            autoComplete="new-password"
            hint={
              page.has_password
                ? "Leave it empty to keep the present one. A new one locks everybody out until they enter it."
                : "At least 8 characters."
            }
            {...form.field("password")}
          />
        )}
        {locks && !refusal && (
          <Notice tone="degraded">
            People who subscribed themselves are locked out by a new lock, and hear nothing until
            you confirm them under <Link href="/subscribers">Subscribers</Link>. Feeds, badges and
            embeds stop working too.
          </Notice>
        )}
      </Form>
    </div>
  );
}
