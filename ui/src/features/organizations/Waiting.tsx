// What shows until the server has said who is signed in.
import { Button } from "../../components/Button";
import { Doorway } from "../../components/Doorway";
import { Notice } from "../../components/Notice";
import { useAction } from "../../components/useAction";
import { useSession } from "../session/context";

export function Waiting({ failed }: { failed: { refetch(): unknown }[] }) {
  const { session, signOut } = useSession();
  const leave = useAction(signOut);
  if (failed.length === 0) return <div role="status" aria-label="Loading" />;

  const retry = <Button onClick={() => failed.map((query) => query.refetch())}>Try again</Button>;
  return (
    <Doorway title="Offline">
      <Notice tone="major" role="alert" action={retry}>
        No contact with the server at {session.serverUrl}. Reconnecting…
      </Notice>
      <p>
        <button type="button" className="link" onClick={() => leave.run()}>
          Sign out
        </button>
      </p>
    </Doorway>
  );
}
