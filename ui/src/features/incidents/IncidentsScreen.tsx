// Every incident, newest first.

import { Siren } from "lucide-react";
import { useState } from "react";
import { useLocation } from "wouter";
import { CreateButton } from "../../components/CreateButton";
import { Empty } from "../../components/Empty";
import { PagedList } from "../../components/List";
import { Screen } from "../../components/Screen";
import { Segments } from "../../components/Segments";
import { HistoryHint } from "../plans/HistoryHint";
import { useIncidents } from "./api";
import { IncidentRow } from "./IncidentRow";

const FILTERS = { all: "All", open: "Open", resolved: "Resolved" };

export function IncidentsScreen() {
  const [filter, setFilter] = useState<keyof typeof FILTERS>("all");
  const state = filter === "all" ? undefined : filter;
  const query = useIncidents({ state });
  const [, navigate] = useLocation();

  return (
    <Screen
      title="Incidents"
      actions={<CreateButton onClick={() => navigate("/incidents/new")}>New incident</CreateButton>}
    >
      <Segments options={FILTERS} value={filter} onChange={setFilter} />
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
      {filter !== "open" && !query.hasNextPage && <HistoryHint />}
    </Screen>
  );
}
