// The frame around every signed-in screen.
import "./shell.css";
import { type ReactNode, useRef } from "react";
import { useLocation } from "wouter";
import { ErrorBoundary } from "../../components/ErrorBoundary";
import { StaleNotice } from "../live/Connection";
import { LiveProvider } from "../live/LiveProvider";
import { Sidebar } from "./Sidebar";

export function Shell({ children }: { children: ReactNode }) {
  const [location] = useLocation();
  const main = useRef<HTMLElement>(null);
  return (
    <LiveProvider>
      <div className="shell">
        <button type="button" className="button default skip" onClick={() => main.current?.focus()}>
          Skip to content
        </button>
        <Sidebar />
        <main ref={main} tabIndex={-1}>
          <StaleNotice />
          {/* Keyed, so that a draft for one incident never carries over to the next. */}
          <ErrorBoundary key={location}>{children}</ErrorBoundary>
        </main>
      </div>
    </LiveProvider>
  );
}
