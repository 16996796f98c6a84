// Every incident, newest first.
import { SearchX, Siren } from "lucide-react";
import { useState } from "react";
import { useLocation } from "wouter";
import type { Severity } from "../../api/types";
import { Button } from "../../components/Button";
import { CreateButton } from "../../components/CreateButton";
import { Empty } from "../../components/Empty";
import { SelectField, TextField } from "../../components/form/fields";
import { PagedList } from "../../components/List";
import { Screen } from "../../components/Screen";
import { Segments } from "../../components/Segments";
import { labelsOf } from "../../components/Status";
import { useDebounced } from "../../components/useDebounced";
import { useSelection } from "../monitors/selection/useSelection";
import { HistoryHint } from "../plans/HistoryHint";
import { useIncidents } from "./api";
import { BulkIncidents } from "./BulkIncidents";
import { IncidentRow } from "./IncidentRow";
import { SEVERITY } from "./status";

const STATES = { all: "All", open: "Open", resolved: "Resolved" };

interface Filter {
  state: keyof typeof STATES;
  severity: Severity | "";
  search: string;
}

const NO_FILTER: Filter = { state: "all", severity: "", search: "" };

export function IncidentsScreen() {
  const [filter, setFilter] = useState(NO_FILTER);
  const state = filter.state === "all" ? undefined : filter.state;
  const search = useDebounced(filter.search.trim()) || undefined;
  const query = useIncidents({ state, search, severity: filter.severity || undefined });
  const selection = useSelection(query.data?.filter(({ resolved_at }) => !resolved_at) ?? []);
  const [, navigate] = useLocation();
  const bind = <Name extends keyof Filter>(name: Name) => ({
    name,
    value: filter[name],
    onChange(value: Filter[Name]) {
      selection.setAll(false);
      setFilter({ ...filter, [name]: value });
    },
  });

  return (
    <Screen
      title="Incidents"
      actions={<CreateButton onClick={() => navigate("/incidents/new")}>New incident</CreateButton>}
    >
      <search className="list-filters">
        <TextField
          label="Search incidents"
          type="search"
          placeholder="Title or cause"
          {...bind("search")}
        />
        <SelectField
          label="Severity"
          options={{ "": "Any severity", ...labelsOf(SEVERITY) }}
          {...bind("severity")}
        />
        <Segments options={STATES} {...bind("state")} />
      </search>
      <BulkIncidents selection={selection} />
      <PagedList
        label="Incidents"
        query={query}
        empty={
          search || filter.severity ? (
            <Empty icon={SearchX} title="No incidents match">
              <div className="actions">
                <Button onClick={() => setFilter(NO_FILTER)}>Clear filters</Button>
              </div>
            </Empty>
          ) : (
            <Empty icon={Siren} title={state ? `No ${state} incidents` : "No incidents yet"}>
              A monitor opens one when it confirms a failure. You can also open one yourself.
            </Empty>
          )
        }
      >
        {(incident) => (
          <IncidentRow
            key={incident.id}
            incident={incident}
            selection={selection.total > 0 ? selection : undefined}
          />
        )}
      </PagedList>
      {state !== "open" && !query.hasNextPage && <HistoryHint />}
    </Screen>
  );
}
