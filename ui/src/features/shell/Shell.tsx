// The frame around every signed-in screen.
import "./shell.css";
import { type ReactNode, useRef } from "react";
import { useLocation } from "wouter";
import { ErrorBoundary } from "../../components/ErrorBoundary";
import { RemedyContext } from "../../components/remedy";
import { UnconfirmedNotice } from "../account/UnconfirmedNotice";
import { BillingNotices } from "../billing/BillingNotices";
import { BrokenChannelNotice } from "../channels/BrokenChannelNotice";
import { InsecureNotice } from "../desktop/InsecureNotice";
import { IncidentDialogs } from "../incidents/IncidentDialogs";
import { StaleNotice } from "../live/Connection";
import { useLive } from "../live/LiveProvider";
import { useAccess } from "../organizations/context";
import { usePlanRemedy } from "../plans/useLimit";
import { useSession } from "../session/context";
import { UnsentList } from "../unsent/UnsentList";
import { useDelivery } from "../unsent/useDelivery";
import { Sidebar } from "./Sidebar";

export function Shell({ children }: { children: ReactNode }) {
  const [location] = useLocation();
  const { respond } = useAccess();
  useDelivery();
  // Keyed, so that a draft for one incident never carries over to the next.
  const screen = <ErrorBoundary key={location}>{children}</ErrorBoundary>;
  return (
    <RemedyContext value={usePlanRemedy()}>
      <IncidentDialogs>
        {location === "/wall" && respond ? screen : <Chrome>{screen}</Chrome>}
      </IncidentDialogs>
    </RemedyContext>
  );
}

function Chrome({ children }: { children: ReactNode }) {
  const { session } = useSession();
  const main = useRef<HTMLElement>(null);
  return (
    <div className="shell" data-stale={useLive().lostAt !== null}>
      <button type="button" className="button default skip" onClick={() => main.current?.focus()}>
        Skip to content
      </button>
      <Sidebar />
      <main ref={main} tabIndex={-1}>
        <StaleNotice />
        <div className="shell-notices">
          <UnsentList />
          <InsecureNotice serverUrl={session.serverUrl} />
          <BillingNotices />
          <BrokenChannelNotice />
          <UnconfirmedNotice />
        </div>
        {children}
      </main>
    </div>
  );
}
