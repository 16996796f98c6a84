// Holds the update and resolve dialogs above the screens, so that they outlive the row that opened them.
import { type ReactNode, useState } from "react";
import { useLocation } from "wouter";
import { Dialog } from "../../components/Dialog";
import { useIncident } from "./api";
import { ResolveDialog } from "./ResolveDialog";
import { Composer } from "./Updates";
import { AskContext, type Asked } from "./useResponses";

export function IncidentDialogs({ children }: { children: ReactNode }) {
  const [location] = useLocation();
  const [asked, setAsked] = useState<Asked>();
  const [shownAt, setShownAt] = useState(location);
  if (shownAt !== location) {
    setShownAt(location);
    setAsked(undefined);
  }
  return (
    <AskContext value={setAsked}>
      {children}
      {asked && <Open {...asked} onClose={() => setAsked(undefined)} />}
    </AskContext>
  );
}

function Open({ dialog, incident: known, onClose }: Asked & { onClose(): void }) {
  const incident = useIncident(known.id).data ?? known;
  if (dialog === "resolve") return <ResolveDialog incident={incident} onClose={onClose} />;
  return (
    <Dialog title="Post an update" description={incident.title} onClose={onClose}>
      <Composer incident={incident} onClose={onClose} />
    </Dialog>
  );
}
