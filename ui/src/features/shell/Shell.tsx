// The frame around every signed-in screen.
import "./shell.css";
import { type ReactNode, useRef } from "react";
import { useLocation } from "wouter";
import { ErrorBoundary } from "../../components/ErrorBoundary";
import { RemedyContext } from "../../components/remedy";
import { UnconfirmedNotice } from "../account/UnconfirmedNotice";
import { BillingNotices } from "../billing/BillingNotices";
import { StaleNotice } from "../live/Connection";
import { usePlanRemedy } from "../plans/useLimit";
import { Sidebar } from "./Sidebar";

export function Shell({ children }: { children: ReactNode }) {
  const [location] = useLocation();
  const main = useRef<HTMLElement>(null);
  return (
    <RemedyContext value={usePlanRemedy()}>
      <div className="shell">
        <button type="button" className="button default skip" onClick={() => main.current?.focus()}>
          Skip to content
        </button>
        <Sidebar />
        <main ref={main} tabIndex={-1}>
          <StaleNotice />
          <div className="shell-notices">
            <BillingNotices />
            <UnconfirmedNotice />
          </div>
          {/* Keyed, so that a draft for one incident never carries over to the next. */}
          <ErrorBoundary key={location}>{children}</ErrorBoundary>
        </main>
      </div>
    </RemedyContext>
  );
}
