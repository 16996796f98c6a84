// Asks for the address to be confirmed, and goes by itself once it is.
import { useEffect } from "react";
import { Button } from "../../components/Button";
import { Notice } from "../../components/Notice";
import { useAction } from "../../components/useAction";
import { useWorkspace } from "../organizations/context";
import { reloadMe } from "../session/api";
import { resendVerification } from "./api";

export function UnconfirmedNotice() {
  const { user, hosted } = useWorkspace();
  const shown = hosted && !user.email_verified_at;
  const resend = useAction(resendVerification, `Another link is on its way to ${user.email}`);

  // The link is opened in another window, from which the person comes back to this one.
  useEffect(() => {
    if (!shown) return;
    window.addEventListener("focus", reloadMe);
    return () => window.removeEventListener("focus", reloadMe);
  }, [shown]);

  if (!shown) return null;
  const action = (
    <Button busy={resend.busy} onClick={() => resend.run()}>
      Resend
    </Button>
  );
  return (
    <Notice action={action}>
      Confirm {user.email} with the link that we sent, so that Belfry can mail your subscribers and
      invitations.
    </Notice>
  );
}
