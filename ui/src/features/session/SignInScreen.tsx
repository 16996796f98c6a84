// Signs in, creates an account or asks for a new password; the desktop app also asks which server.
import { useState } from "react";
import { invalid, messageOf } from "../../api/errors";
import { Doorway } from "../../components/Doorway";
import { Form } from "../../components/form/Form";
import { TextField, verbatim } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { Notice } from "../../components/Notice";
import { localZone } from "../../format/time";
import { platform } from "../../platform";
import type { Session } from "../../platform/types";
import { InsecureNotice } from "../desktop/InsecureNotice";
import { register, requestPasswordReset, useProviderAt, useServerInfo } from "./api";
import { NoKeychainNotice } from "./NoKeychainNotice";
import { useSecondFactor } from "./useSecondFactor";
import { useSingleSignOn } from "./useSingleSignOn";

const DEFAULT_SERVER = "http://127.0.0.1:8765";
const BLANK = { email: "", password: "", code: "", org_name: "", display_name: "" };
const MODES = {
  signIn: { title: "Sign in to Belfry", submit: "Sign in" },
  register: { title: "Create your account", submit: "Create account" },
  reset: { title: "Reset your password", submit: "Send link" },
};
type Mode = keyof typeof MODES;

interface Props {
  session: Session;
  start: Mode;
  /** Whether the person is here because their sign-in was ended for them. */
  ended: boolean;
  onSignedIn(): Promise<void>;
}

export function SignInScreen({ session, start, ended, onSignedIn }: Props) {
  const choosesServer = platform.kind === "desktop";
  const [mode, setMode] = useState(start);
  const [chosen, setChosen] = useState(session.serverUrl);
  const [mailed, setMailed] = useState<string>();
  const info = useServerInfo(chosen !== null);
  const secondFactor = useSecondFactor();
  const sso = useSingleSignOn(onSignedIn);

  async function choose(server: string) {
    if (!choosesServer) return;
    await platform.chooseServer(server).catch((error) => {
      throw invalid("server", messageOf(error));
    });
    setChosen(server);
  }

  const form = useForm(
    { server: session.serverUrl ?? DEFAULT_SERVER, ...BLANK },
    async (values) => {
      const email = values.email.trim();
      const { server, password, code, org_name } = values;
      if (!email) throw invalid("email", "Enter your email address.");
      if (!password && mode !== "reset") throw invalid("password", "Enter a password.");
      await choose(server);
      if (mode === "reset") {
        await requestPasswordReset(email);
        setMailed(email);
        return setMode("signIn");
      }
      if (mode === "register") {
        const display_name = values.display_name.trim() || undefined;
        await register({ email, password, org_name, display_name, time_zone: localZone() });
      } else if (!(await secondFactor.attempt(email, password, code))) {
        return;
      }
      await onSignedIn();
    },
  );

  // What the saved server said does not hold for another address that is being typed.
  const closed = info.data?.signup_open === false && form.values.server === chosen;
  // Only an address that is typed to its end is asked: half of one is somebody else's host.
  const [finished, setFinished] = useState(session.serverUrl);
  const typedProvider = useProviderAt(form.values.server === finished ? finished : null);
  const provider = choosesServer ? typedProvider : info.data?.sso?.name;

  function modeLink(next: Mode, label: string) {
    function change() {
      form.dismiss();
      setMailed(undefined);
      setMode(next);
    }
    return (
      <button type="button" className="link" onClick={change}>
        {label}
      </button>
    );
  }

  if (sso.screen) return sso.screen;
  return (
    <Doorway title={MODES[mode].title}>
      {sso.notice}
      {ended && (
        <Notice tone="degraded" role="alert">
          Your sign-in has ended. Sign in again to keep watching.
        </Notice>
      )}
      {mailed && (
        <Notice tone="ok" role="alert">
          If {mailed} has an account, a link to set a new password is on its way.
        </Notice>
      )}
      {closed && mode === "register" && (
        <Notice tone="degraded">This server takes new accounts by invitation only.</Notice>
      )}
      <InsecureNotice serverUrl={choosesServer ? form.values.server : session.serverUrl} />
      <div className="card padded">
        <Form form={form} submitLabel={MODES[mode].submit}>
          {choosesServer && (
            <TextField
              label="Server"
              inputMode="url"
              {...verbatim}
              {...form.field("server")}
              onBlur={() => setFinished(form.values.server)}
            />
          )}
          <TextField
            label="Email"
            hint={mode === "reset" && "We mail you a link to set a new password."}
            inputMode="email"
            autoComplete="username"
            autoFocus
            {...verbatim}
            {...form.field("email")}
          />
          {mode !== "reset" && (
            <TextField
              label="Password"
              type="password"
              autoComplete={mode === "register" ? "new-password" : "current-password"}
              hint={mode === "register" && "At least 8 characters."}
              {...form.field("password")}
            />
          )}
          {mode === "signIn" && secondFactor.field(form.values.email.trim(), form.field("code"))}
          {mode === "register" && (
            <>
              <TextField
                label="Organization"
                autoComplete="organization"
                hint="The name on your status page."
                {...form.field("org_name")}
              />
              <TextField
                label="Your name"
                autoComplete="name"
                optional
                {...form.field("display_name")}
              />
            </>
          )}
        </Form>
        {mode !== "reset" && sso.button(provider, () => choose(form.values.server))}
      </div>
      {mode === "signIn" && <p>{modeLink("reset", "Forgot your password?")}</p>}
      <p className="muted">
        {mode === "register" && <>Have an account? {modeLink("signIn", "Sign in instead")}</>}
        {mode === "reset" && modeLink("signIn", "Back to sign in")}
        {mode === "signIn" && closed && "This server is not taking new accounts."}
        {mode === "signIn" && !closed && (
          <>New to Belfry? {modeLink("register", "Create an account")}</>
        )}
      </p>
      <NoKeychainNotice session={session} />
    </Doorway>
  );
}
