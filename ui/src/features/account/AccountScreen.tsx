// The signed-in person's name, security and devices, which are the same in every organization.
import "./account.css";
import { useState } from "react";
import { Button } from "../../components/Button";
import { Form } from "../../components/form/Form";
import { TextField } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { Row, Rows } from "../../components/List";
import { Screen, Section } from "../../components/Screen";
import { toast } from "../../components/Toasts";
import { DesktopSettings } from "../desktop/DesktopSettings";
import { useWorkspace } from "../organizations/context";
import { useSession } from "../session/context";
import { NoKeychainNotice } from "../session/NoKeychainNotice";
import { deleteAccount, rename } from "./api";
import { ChangePasswordDialog } from "./ChangePasswordDialog";
import { Devices } from "./Devices";
import { PasswordDialog } from "./PasswordDialog";
import { TwoFactor } from "./TwoFactor";

export function AccountScreen() {
  const { user, hosted } = useWorkspace();
  const { session, signOut } = useSession();
  const [dialog, setDialog] = useState<"password" | "delete">();
  const close = () => setDialog(undefined);
  const form = useForm({ display_name: user.display_name }, async ({ display_name }) => {
    await rename(display_name);
    toast("Name saved");
  });

  async function erase(password: string) {
    await deleteAccount(password);
    toast("Your account was deleted");
    // The server has ended the sign-in already, so a failure to say so again changes nothing.
    await signOut().catch(() => undefined);
  }

  return (
    <Screen narrow title="Account" description={user.email}>
      <div className="card padded">
        <Form form={form} submitLabel="Save">
          <TextField
            label="Your name"
            hint="Your team sees it on incidents and in the audit log."
            autoComplete="name"
            {...form.field("display_name")}
          />
        </Form>
      </div>
      <Section title="Security">
        <Rows label="Security">
          <Row
            title="Password"
            detail="Changing it signs your other devices out."
            actions={<Button onClick={() => setDialog("password")}>Change password</Button>}
          />
          <TwoFactor />
        </Rows>
        <NoKeychainNotice session={session} />
      </Section>
      <DesktopSettings />
      <Devices />
      <Section title="Leave Belfry">
        <Rows label="Leave Belfry">
          <Row
            title="Delete account"
            detail="Organizations with no other member are deleted with it."
            actions={
              <Button variant="wary" onClick={() => setDialog("delete")}>
                Delete
              </Button>
            }
          />
        </Rows>
      </Section>
      {dialog === "password" && <ChangePasswordDialog onClose={close} />}
      {dialog === "delete" && (
        <PasswordDialog
          title="Delete your account?"
          description={`You leave every organization, and your API keys are deleted. Organizations with no other member are deleted with everything in them${hosted ? ", and their subscriptions end at once" : ""}. This cannot be undone.`}
          submitLabel="Delete account"
          danger
          onConfirm={erase}
          onClose={close}
        />
      )}
    </Screen>
  );
}
