// A monitor's recent checks, including failures too brief to open an incident.
import { useState } from "react";
import type { CheckResult, Monitor, MonitorKind } from "../../api/types";
import { Button } from "../../components/Button";
import { Empty } from "../../components/Empty";
import { Loaded } from "../../components/Loaded";
import { Section } from "../../components/Screen";
import { Segments } from "../../components/Segments";
import { Status } from "../../components/Status";
import { Time } from "../../components/Time";
import { SERVER, usePlaceName } from "../probes/places";
import { useResults } from "./api";
import { isTimed } from "./kinds";
import { ResponseTimes } from "./ResponseTimes";
import { describeResult, MONITOR_STATUS } from "./status";

const FIRST_SHOWN = 8;

export function Results({ monitor: { id, kind } }: { monitor: Monitor }) {
  return (
    <Loaded query={useResults(id)}>
      {(results) =>
        results.length === 0 ? (
          <Empty title={kind === "heartbeat" ? "No pings yet" : "No checks yet"} />
        ) : (
          <>
            {isTimed(kind) && <ResponseTimes results={results} kind={kind} />}
            <ResultTable results={results} kind={kind} />
          </>
        )
      }
    </Loaded>
  );
}

function ResultTable({ results: everything, kind }: { results: CheckResult[]; kind: MonitorKind }) {
  const nameOf = usePlaceName();
  const placed = everything.some(({ location }) => location !== SERVER);
  const [all, setAll] = useState(false);
  const [filter, setFilter] = useState<"all" | "failures">("all");
  const failures = everything.filter(({ status }) => status === "down");
  const results = filter === "all" ? everything : failures;
  const options = { all: "All", failures: `Failures (${failures.length})` };
  return (
    <Section
      title={kind === "heartbeat" ? "Recent runs" : "Recent checks"}
      aside={
        failures.length > 0 && <Segments options={options} value={filter} onChange={setFilter} />
      }
    >
      <table className="card table results">
        <thead>
          <tr>
            <th>Result</th>
            <th>Time</th>
            {placed && <th>Place</th>}
            <th>Detail</th>
          </tr>
        </thead>
        <tbody>
          {results.slice(0, all ? undefined : FIRST_SHOWN).map((result) => (
            <tr key={result.checked_at + result.location}>
              <td>
                <Status {...MONITOR_STATUS[result.status]} />
              </td>
              <td>
                <Time at={result.checked_at} precise />
              </td>
              {placed && <td className="place">{nameOf(result.location)}</td>}
              <td className="muted">{describeResult(result, kind)}</td>
            </tr>
          ))}
        </tbody>
      </table>
      {results.length > FIRST_SHOWN && (
        <div className="more">
          <Button variant="quiet" aria-expanded={all} onClick={() => setAll(!all)}>
            {all ? "Show fewer" : `Show all ${results.length}`}
          </Button>
        </div>
      )}
    </Section>
  );
}
