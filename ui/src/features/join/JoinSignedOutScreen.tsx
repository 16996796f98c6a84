// An invitation's link, opened by someone who has yet to sign in or to create an account.
import { Link } from "wouter";
import { invalid, messageOf } from "../../api/errors";
import type { InvitationPreview } from "../../api/types";
import { Doorway } from "../../components/Doorway";
import { Form } from "../../components/form/Form";
import { TextField } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { Loaded } from "../../components/Loaded";
import { toast } from "../../components/Toasts";
import { follow, switchTo } from "../organizations/choice";
import { register, useServerInfo } from "../session/api";
import { useSecondFactor } from "../session/useSecondFactor";
import { useSingleSignOn } from "../session/useSingleSignOn";
import { acceptInvitation, useInvitationPreview } from "./api";
import { Invited } from "./Invited";

interface Props {
  token: string;
  onSignedIn(): Promise<void>;
}

export function JoinSignedOutScreen(props: Props) {
  const query = useInvitationPreview(props.token);
  const provider = useServerInfo().data?.sso?.name;
  const sso = useSingleSignOn(async () => {
    // A new account has taken up its invitation by signing in, which leaves nothing to accept.
    if ((await query.refetch()).isError) follow("/");
    await props.onSignedIn();
  });
  if (sso.screen) return sso.screen;
  return (
    <Doorway title={query.data ? `Join ${query.data.organization}` : "Invitation"}>
      {sso.notice}
      <Loaded query={query}>
        {(invitation) => (
          <div className="card padded">
            <JoinForm invitation={invitation} {...props} />
            {sso.button(provider)}
          </div>
        )}
      </Loaded>
      <p>
        <Link href="/">Go to sign in</Link>
      </p>
    </Doorway>
  );
}

function JoinForm({ invitation, token, onSignedIn }: Props & { invitation: InvitationPreview }) {
  const { email, has_account } = invitation;
  const secondFactor = useSecondFactor();
  const form = useForm({ password: "", code: "", display_name: "" }, async (values) => {
    const { password, code } = values;
    if (!password) throw invalid("password", "Enter a password.");
    if (has_account) {
      if (!(await secondFactor.attempt(email, password, code))) return;
      // They are signed in either way, and can accept again from there.
      await acceptInvitation(token).then(
        ({ id }) => switchTo(id),
        (refusal) => toast(messageOf(refusal), "error"),
      );
    } else {
      const display_name = values.display_name.trim() || undefined;
      await register({ email, password, display_name, invitation_token: token });
      follow("/");
    }
    await onSignedIn();
  });

  return (
    <Form form={form} submitLabel={has_account ? "Sign in and join" : "Create account and join"}>
      <Invited invitation={invitation} />
      <TextField
        label="Email"
        name="email"
        autoComplete="username"
        value={email}
        onChange={() => undefined}
        readOnly
      />
      <TextField
        label="Password"
        type="password"
        autoComplete={has_account ? "current-password" : "new-password"}
        hint={!has_account && "At least 8 characters."}
        autoFocus
        {...form.field("password")}
      />
      {secondFactor.field(email, form.field("code"))}
      {!has_account && (
        <TextField label="Your name" autoComplete="name" optional {...form.field("display_name")} />
      )}
    </Form>
  );
}
