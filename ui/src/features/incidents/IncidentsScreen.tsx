// Every incident, newest first.
import { Siren } from "lucide-react";
import { useState } from "react";
import { useLocation } from "wouter";
import { Button } from "../../components/Button";
import { CreateButton } from "../../components/CreateButton";
import { Empty } from "../../components/Empty";
import { PagedList } from "../../components/List";
import { Screen } from "../../components/Screen";
import { type IncidentFilter, useIncidents } from "./api";
import { IncidentRow } from "./IncidentRow";

const FILTERS: ({ label: string } & IncidentFilter)[] = [
  { label: "All" },
  { label: "Open", state: "open" },
  { label: "Resolved", state: "resolved" },
];

export function IncidentsScreen() {
  const [state, setState] = useState<IncidentFilter["state"]>();
  const query = useIncidents({ state });
  const [, navigate] = useLocation();

  return (
    <Screen
      title="Incidents"
      actions={<CreateButton onClick={() => navigate("/incidents/new")}>New incident</CreateButton>}
    >
      <fieldset className="segments" aria-label="Show">
        {FILTERS.map((filter) => (
          <Button
            key={filter.label}
            variant="quiet"
            aria-pressed={filter.state === state}
            onClick={() => setState(filter.state)}
          >
            {filter.label}
          </Button>
        ))}
      </fieldset>
      <PagedList
        label="Incidents"
        query={query}
        empty={
          <Empty icon={Siren} title={state ? `No ${state} incidents` : "No incidents yet"}>
            A monitor opens one when it confirms a failure. You can also open one yourself.
          </Empty>
        }
      >
        {(incident) => <IncidentRow key={incident.id} incident={incident} />}
      </PagedList>
    </Screen>
  );
}
