// Warns that the desktop app has nowhere safe to keep the sign-in.
import { Notice } from "../../components/Notice";
import type { Session } from "../../platform/types";

export function NoKeychainNotice({ session }: { session: Session }) {
  if (session.tokenStore !== "memory") return null;
  return (
    <Notice tone="degraded">
      There is no keychain available on this computer, so your sign-in is kept in memory and ends
      when you quit Belfry.
    </Notice>
  );
}
