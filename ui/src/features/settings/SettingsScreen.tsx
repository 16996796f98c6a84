// The organization's settings, and which server this is.

import { ArrowDownUp } from "lucide-react";
import { changes } from "../../api/changes";
import type { Settings } from "../../api/types";
import { ButtonLink } from "../../components/Button";
import { Fact, Facts } from "../../components/Facts";
import { Form } from "../../components/form/Form";
import { Checkbox, TextField, verbatim } from "../../components/form/fields";
import { TimeZoneField } from "../../components/form/TimeZoneField";
import { useForm } from "../../components/form/useForm";
import { Loaded } from "../../components/Loaded";
import { Screen, Section } from "../../components/Screen";
import { toast } from "../../components/Toasts";
import { useAccess } from "../organizations/context";
import { useServerInfo } from "../session/api";
import { useSession } from "../session/context";
import { updateSettings, useSettings } from "./api";
import { MailNotice } from "./MailNotice";

export function SettingsScreen() {
  const { session } = useSession();
  const server = useServerInfo().data;
  const { configure } = useAccess();
  return (
    <Screen
      narrow
      title="Settings"
      actions={
        configure && (
          <ButtonLink href="/import" icon={ArrowDownUp}>
            Import and export
          </ButtonLink>
        )
      }
    >
      <Section title="Organization">
        <Loaded query={useSettings()}>
          {(settings) => <OrganizationForm settings={settings} />}
        </Loaded>
      </Section>
      <Section title="Server">
        <Facts>
          <Fact label="Address">{session.serverUrl}</Fact>
          <Fact label="Version">{server?.version}</Fact>
        </Facts>
      </Section>
    </Screen>
  );
}

function OrganizationForm({ settings }: { settings: Settings }) {
  const { configure } = useAccess();
  const { name, slug, time_zone, mail_members } = settings;
  const form = useForm({ name, slug, time_zone, mail_members }, async (values, saved) => {
    await updateSettings(changes(saved, values));
    toast("Settings saved");
  });
  return (
    <div className="card padded">
      <Form form={form} submitLabel={configure ? "Save" : undefined}>
        {!configure && <p className="muted">You can read these settings, but not change them.</p>}
        <fieldset className="form-group" disabled={!configure}>
          <TextField label="Name" {...form.field("name")} />
          <TextField
            label="Slug"
            hint="Part of every status page's address. Changing it breaks existing links."
            {...verbatim}
            {...form.field("slug")}
          />
          <TimeZoneField
            hint="Each status page also has a zone of its own."
            {...form.field("time_zone")}
          />
          <Checkbox
            label="Mail every member"
            hint="About incidents that have no escalation policy. Whoever a policy pages is told by their own rules."
            {...form.field("mail_members")}
          />
        </fieldset>
        <MailNotice delivery={settings.mail_delivery} />
      </Form>
    </div>
  );
}
