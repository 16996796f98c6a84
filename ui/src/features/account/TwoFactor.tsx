// Two-factor authentication: turning it on and off, and its recovery codes.
import { useState } from "react";
import type { TotpSetup } from "../../api/types";
import { Button } from "../../components/Button";
import { Row } from "../../components/List";
import { Menu } from "../../components/Menu";
import { Tag } from "../../components/Status";
import { toast } from "../../components/Toasts";
import { useWorkspace } from "../organizations/context";
import { beginTotp, disableTotp, replaceRecoveryCodes } from "./api";
import { PasswordDialog } from "./PasswordDialog";
import { RecoveryCodesDialog } from "./RecoveryCodesDialog";
import { ScanDialog } from "./ScanDialog";

type Step = "begin" | "replace" | "disable" | TotpSetup | { recovery_codes: string[] };

export function TwoFactor() {
  const isOn = useWorkspace().user.totp_enabled;
  const [step, setStep] = useState<Step>();
  const close = () => setStep(undefined);
  const items = [
    { label: "Replace recovery codes", run: () => setStep("replace") },
    { label: "Turn off", danger: true, run: () => setStep("disable") },
  ];

  return (
    <>
      <Row
        title="Two-factor authentication"
        tags={isOn ? <Tag tone="ok">On</Tag> : <Tag>Off</Tag>}
        detail="Signing in also takes a code from an authenticator app."
        actions={
          isOn ? (
            <Menu subject="two-factor authentication" items={items} />
          ) : (
            <Button onClick={() => setStep("begin")}>Turn on</Button>
          )
        }
      />
      {step === "begin" && (
        <PasswordDialog
          title="Turn on two-factor authentication"
          description="First, confirm that it is you."
          submitLabel="Continue"
          onConfirm={(password) => beginTotp(password).then(setStep)}
          onClose={close}
        />
      )}
      {step === "replace" && (
        <PasswordDialog
          title="Replace your recovery codes?"
          description="The codes that you have now stop working."
          submitLabel="Replace codes"
          onConfirm={(password) => replaceRecoveryCodes(password).then(setStep)}
          onClose={close}
        />
      )}
      {step === "disable" && (
        <PasswordDialog
          title="Turn off two-factor authentication?"
          description="Your password alone will be enough to sign in."
          submitLabel="Turn off"
          danger
          onConfirm={async (password) => {
            await disableTotp(password);
            toast("Two-factor authentication is off");
            close();
          }}
          onClose={close}
        />
      )}
      {typeof step === "object" &&
        ("secret" in step ? (
          <ScanDialog setup={step} onEnabled={setStep} onClose={close} />
        ) : (
          <RecoveryCodesDialog codes={step.recovery_codes} onClose={close} />
        ))}
    </>
  );
}
