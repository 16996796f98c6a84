// The current sign-in, for everything behind the gate.
import { createContext, use } from "react";
import type { Session } from "../../platform/types";

interface SignedIn {
  session: Session;
  signOut(): Promise<void>;
  /** The server ended the sign-in. */
  onEnded(): void;
}

export const SessionContext = createContext<SignedIn | null>(null);

export function useSession() {
  const value = use(SessionContext);
  if (!value) throw new Error("useSession is only for screens behind the SessionGate");
  return value;
}
