// Starts the console.
import "./styles/index.css";
import { QueryClientProvider } from "@tanstack/react-query";
import { StrictMode } from "react";
import { createRoot } from "react-dom/client";
import { Router } from "wouter";
import { useHashLocation } from "wouter/use-hash-location";
import { queryClient } from "./api/cache";
import { ErrorBoundary } from "./components/ErrorBoundary";
import { Toasts } from "./components/Toasts";
import { OrganizationGate } from "./features/organizations/OrganizationGate";
import { SessionGate } from "./features/session/SessionGate";
import { Shell } from "./features/shell/Shell";
import { Routes } from "./Routes";

createRoot(document.getElementById("root") as HTMLElement).render(
  <StrictMode>
    <QueryClientProvider client={queryClient}>
      <Router hook={useHashLocation}>
        <ErrorBoundary>
          <SessionGate>
            <OrganizationGate>
              <Shell>
                <Routes />
              </Shell>
            </OrganizationGate>
          </SessionGate>
        </ErrorBoundary>
        <Toasts />
      </Router>
    </QueryClientProvider>
  </StrictMode>,
);
