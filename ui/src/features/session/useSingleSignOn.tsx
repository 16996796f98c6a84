// Signing in through the server's identity provider: the button, and the screens on the way.
import { KeyRound } from "lucide-react";
import { useEffect, useEffectEvent, useState } from "react";
import { fromProblem, invalid, messageOf } from "../../api/errors";
import { Button } from "../../components/Button";
import { Doorway } from "../../components/Doorway";
import { Form } from "../../components/form/Form";
import { useForm } from "../../components/form/useForm";
import { Notice } from "../../components/Notice";
import { platform } from "../../platform";
import { CodeField } from "./useSecondFactor";

type Step = "form" | "browser" | "redeeming" | "code";

export function useSingleSignOn(onSignedIn: () => Promise<void>) {
  const { sso } = platform;
  const [step, setStep] = useState<Step>(() => (sso.hasReturned() ? "redeeming" : "form"));
  const [failure, setFailure] = useState<string>();

  function leave(error?: unknown) {
    sso.cancel().catch(console.error);
    setFailure(error === undefined ? undefined : messageOf(error));
    setStep("form");
  }

  async function redeem(code?: string) {
    const response = await sso.redeem(code);
    if (response.ok) return onSignedIn();
    const refusal = fromProblem(response.status, await response.json().catch(() => null));
    if (refusal.code === "totp_required") return setStep("code");
    if (refusal.code === "sso_failed") return leave(refusal);
    throw refusal;
  }

  const arrive = useEffectEvent(() => redeem().catch(leave));
  useEffect(() => {
    if (step === "redeeming") void arrive();
  }, [step]);

  async function start(prepare?: () => Promise<void>) {
    setFailure(undefined);
    try {
      await prepare?.();
      if (platform.kind === "desktop") setStep("browser");
      if (await sso.authorize()) setStep("redeeming");
    } catch (error) {
      leave(error);
    }
  }

  const screens = {
    form: null,
    browser: <InBrowser onCancel={() => leave()} />,
    redeeming: <div role="status" aria-label="Loading" />,
    code: <SecondFactor redeem={redeem} onCancel={() => leave()} />,
  };

  return {
    /** Takes the place of the form while a sign-in is under way. */
    screen: screens[step],
    notice: failure && (
      <Notice tone="major" role="alert">
        {failure}
      </Notice>
    ),
    button: (provider: string | null | undefined, prepare?: () => Promise<void>) =>
      provider && (
        <div className="alternative">
          <span className="hint">or</span>
          <Button icon={KeyRound} onClick={() => start(prepare)}>
            Continue with {provider}
          </Button>
        </div>
      ),
  };
}

function InBrowser({ onCancel }: { onCancel(): void }) {
  return (
    <Doorway title="Continue in your browser">
      <p className="muted" role="status">
        Sign in on the page that has just opened. This window carries on once you have.
      </p>
      <p>
        <Button autoFocus onClick={onCancel}>
          Cancel
        </Button>
      </p>
    </Doorway>
  );
}

interface SecondFactorProps {
  redeem(code: string): Promise<void>;
  onCancel(): void;
}

function SecondFactor({ redeem, onCancel }: SecondFactorProps) {
  const form = useForm({ code: "" }, async ({ code }) => {
    if (!code.trim()) throw invalid("code", "Enter the code.");
    await redeem(code.trim());
  });
  return (
    <Doorway title="Two-factor authentication">
      <div className="card padded">
        <Form form={form} submitLabel="Sign in">
          <CodeField {...form.field("code")} />
        </Form>
      </div>
      <p>
        <button type="button" className="link" onClick={onCancel}>
          Back to sign in
        </button>
      </p>
    </Doorway>
  );
}
