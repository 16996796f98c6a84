// Shows the console to a person who is signed in, and the sign-in form to anyone else.

import { type ReactNode, useEffect, useState } from "react";
import { useLocation, useRoute } from "wouter";
import { queryClient } from "../../api/cache";
import { platform } from "../../platform";
import type { Session } from "../../platform/types";
import { JoinSignedOutScreen } from "../join/JoinSignedOutScreen";
import { logOut } from "./api";
import { SessionContext } from "./context";
import { SignInScreen } from "./SignInScreen";

export function SessionGate({ children }: { children: ReactNode }) {
  const [session, setSession] = useState<Session>();
  const [failure, setFailure] = useState<Error>();
  const [ended, setEnded] = useState(false);
  const [location, navigate] = useLocation();
  const [joining, invitation] = useRoute("/join/:token");

  useEffect(() => {
    platform.session().then(setSession, (cause) => setFailure(new Error(String(cause))));
  }, []);

  if (failure) throw failure;
  if (!session) return <div role="status" aria-label="Loading" />;

  if (!session.signedIn) {
    const enter = async () => {
      const next = await platform.session();
      // The last person's data must not show, even for a moment.
      queryClient.removeQueries();
      setSession(next);
    };
    if (joining) {
      const { token } = invitation;
      return <JoinSignedOutScreen key={token} token={token} onSignedIn={enter} />;
    }
    const start = location === "/register" ? "register" : "signIn";
    return <SignInScreen key={start} {...{ session, start, ended }} onSignedIn={enter} />;
  }

  const leave = (unasked: boolean) => {
    setEnded(unasked);
    setSession({ ...session, signedIn: false });
  };
  const signOut = async () => {
    await logOut();
    leave(false);
    // An invitation stays open for the person whom it is for.
    if (!joining) navigate("/");
  };
  return (
    <SessionContext value={{ session, signOut, onEnded: () => leave(true) }}>
      {children}
    </SessionContext>
  );
}
