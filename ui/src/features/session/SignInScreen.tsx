// Signs in or creates an account; the desktop app also asks which server.
import "./session.css";
import { useState } from "react";
import { invalid, messageOf } from "../../api/errors";
import { Form } from "../../components/form/Form";
import { TextField, verbatim } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { Logo } from "../../components/Logo";
import { Notice } from "../../components/Notice";
import { localZone } from "../../format/time";
import { platform } from "../../platform";
import type { Session } from "../../platform/types";
import { logIn, register, useServerInfo } from "./api";
import { NoKeychainNotice } from "./NoKeychainNotice";

const DEFAULT_SERVER = "http://127.0.0.1:8765";

interface Props {
  session: Session;
  /** Whether the person is here because their sign-in was ended for them. */
  ended: boolean;
  onSignedIn(): Promise<void>;
}

export function SignInScreen({ session, ended, onSignedIn }: Props) {
  const [registering, setRegistering] = useState(false);
  const title = registering ? "Create your account" : "Sign in to Belfry";
  return (
    <main className="sign-in">
      <title>{title}</title>
      <header>
        <Logo size={44} />
        <h1>{title}</h1>
      </header>
      {ended && (
        <Notice tone="degraded" role="alert">
          Your sign-in has ended. Sign in again to keep watching.
        </Notice>
      )}
      <Credentials {...{ session, registering, setRegistering, onSignedIn }} />
      <NoKeychainNotice session={session} />
    </main>
  );
}

interface CredentialsProps extends Omit<Props, "ended"> {
  registering: boolean;
  setRegistering(registering: boolean): void;
}

function Credentials({ session, registering, setRegistering, onSignedIn }: CredentialsProps) {
  const choosesServer = platform.kind === "desktop";
  const [chosen, setChosen] = useState(session.serverUrl);
  const info = useServerInfo(chosen !== null);

  const blank = { email: "", password: "", org_name: "", display_name: "" };
  const form = useForm(
    { server: session.serverUrl ?? DEFAULT_SERVER, ...blank },
    async (values) => {
      const email = values.email.trim();
      const { server, password, org_name } = values;
      if (!email) throw invalid("email", "Enter your email address.");
      if (!password) throw invalid("password", "Enter a password.");
      if (choosesServer) {
        await platform.chooseServer(server).catch((error) => {
          throw invalid("server", messageOf(error));
        });
        setChosen(server);
      }
      if (registering) {
        const display_name = values.display_name.trim() || undefined;
        await register({ email, password, org_name, display_name, time_zone: localZone() });
      } else {
        await logIn({ email, password });
      }
      await onSignedIn();
    },
  );

  // What the saved server said does not hold for another address that is being typed.
  const closed = info.data?.signup_open === false && form.values.server === chosen;

  return (
    <>
      <div className="card padded">
        <Form form={form} submitLabel={registering ? "Create account" : "Sign in"}>
          {choosesServer && (
            <TextField label="Server" inputMode="url" {...verbatim} {...form.field("server")} />
          )}
          <TextField
            label="Email"
            inputMode="email"
            autoComplete="username"
            autoFocus
            {...verbatim}
            {...form.field("email")}
          />
          <TextField
            label="Password"
            type="password"
            autoComplete={registering ? "new-password" : "current-password"}
            hint={registering && "At least 8 characters."}
            {...form.field("password")}
          />
          {registering && (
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
      </div>
      {closed && !registering ? (
        <p className="muted">This server is not taking new accounts.</p>
      ) : (
        <p className="muted">
          {registering ? "Have an account? " : "New to Belfry? "}
          <button type="button" className="link" onClick={() => setRegistering(!registering)}>
            {registering ? "Sign in instead" : "Create an account"}
          </button>
        </p>
      )}
    </>
  );
}
