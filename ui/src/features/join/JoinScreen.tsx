// An invitation's link, opened by someone who is signed in.
import type { InvitationPreview } from "../../api/types";
import { ButtonLink } from "../../components/Button";
import { Form } from "../../components/form/Form";
import { useForm } from "../../components/form/useForm";
import { LoadedScreen } from "../../components/Loaded";
import { Notice } from "../../components/Notice";
import { RemedyContext } from "../../components/remedy";
import { Screen } from "../../components/Screen";
import { switchTo } from "../organizations/choice";
import { useWorkspace } from "../organizations/context";
import { useSession } from "../session/context";
import { acceptInvitation, useInvitationPreview } from "./api";
import { Invited } from "./Invited";

/** A limit met here is the inviting organization's, so an offer to upgrade this one would mislead. */
const noRemedy = () => null;

export function JoinScreen({ token }: { token: string }) {
  return (
    <LoadedScreen title="Invitation" query={useInvitationPreview(token)}>
      {(invitation) => (
        <Screen narrow title={`Join ${invitation.organization}`}>
          <RemedyContext value={noRemedy}>
            <Accept token={token} invitation={invitation} />
          </RemedyContext>
        </Screen>
      )}
    </LoadedScreen>
  );
}

function Accept({ token, invitation }: { token: string; invitation: InvitationPreview }) {
  const { user } = useWorkspace();
  const { signOut } = useSession();
  const isTheirs = user.email === invitation.email;
  const form = useForm({}, async () =>
    isTheirs ? switchTo((await acceptInvitation(token)).id) : signOut(),
  );
  return (
    <div className="card padded">
      <Form
        form={form}
        submitLabel={isTheirs ? "Accept invitation" : "Sign out to continue"}
        secondary={<ButtonLink href="/">Not now</ButtonLink>}
      >
        <Invited invitation={invitation} />
        {!isTheirs && (
          <Notice tone="degraded">
            This invitation is for {invitation.email}, and you are signed in as {user.email}.
          </Notice>
        )}
      </Form>
    </div>
  );
}
