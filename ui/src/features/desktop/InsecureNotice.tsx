// Warns that the server is reached without encryption.
import { Notice } from "../../components/Notice";
import { exposedHost } from "./exposedHost";

export function InsecureNotice({ serverUrl }: { serverUrl: string | null }) {
  const host = exposedHost(serverUrl);
  if (!host) return null;
  return (
    <Notice tone="degraded">
      The connection to {host} is not encrypted, so others on the network can read your password and
      data. Use an https:// address if the server has one.
    </Notice>
  );
}
