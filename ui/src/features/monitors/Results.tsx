// A monitor's recent checks, including failures too brief to open an incident.
import { useState } from "react";
import type { CheckResult } from "../../api/types";
import { Button } from "../../components/Button";
import { Empty } from "../../components/Empty";
import { Loaded } from "../../components/Loaded";
import { Section } from "../../components/Screen";
import { Segments } from "../../components/Segments";
import { Status } from "../../components/Status";
import { Time } from "../../components/Time";
import { useResults } from "./api";
import { ResponseTimes } from "./ResponseTimes";
import { describeResult, MONITOR_STATUS } from "./status";

const FIRST_SHOWN = 8;

export function Results({ monitorId }: { monitorId: string }) {
  return (
    <Loaded query={useResults(monitorId)}>
      {(results) =>
        results.length === 0 ? (
          <Empty title="No checks yet" />
        ) : (
          <>
            <ResponseTimes results={results} />
            <ResultTable results={results} />
          </>
        )
      }
    </Loaded>
  );
}

function ResultTable({ results: everything }: { results: CheckResult[] }) {
  const [all, setAll] = useState(false);
  const [filter, setFilter] = useState<"all" | "failures">("all");
  const failures = everything.filter(({ status }) => status === "down");
  const results = filter === "all" ? everything : failures;
  const options = { all: "All", failures: `Failures (${failures.length})` };
  return (
    <Section
      title="Recent checks"
      aside={
        failures.length > 0 && <Segments options={options} value={filter} onChange={setFilter} />
      }
    >
      <table className="card table results">
        <thead>
          <tr>
            <th>Result</th>
            <th>Time</th>
            <th>Detail</th>
          </tr>
        </thead>
        <tbody>
          {results.slice(0, all ? undefined : FIRST_SHOWN).map((result) => (
            <tr key={result.checked_at}>
              <td>
                <Status {...MONITOR_STATUS[result.status]} />
              </td>
              <td>
                <Time at={result.checked_at} precise />
              </td>
              <td className="muted">{describeResult(result)}</td>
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
