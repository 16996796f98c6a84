// A page's uptime over any days, against a target.
import "./reports.css";
import { useState } from "react";
import { ApiError } from "../../api/errors";
import type { Page } from "../../api/types";
import { SelectField, TextField } from "../../components/form/fields";
import { Loaded } from "../../components/Loaded";
import { Screen } from "../../components/Screen";
import { useDebounced } from "../../components/useDebounced";
import { parsePercent } from "../../format/numbers";
import { wallClock } from "../../format/time";
import { PageField, usePageChoice } from "../pages/PageField";
import { useReport } from "./api";
import { Report } from "./Report";
import { daysOf, RANGES, type Range } from "./ranges";

const FIELDS = ["from", "to", "sla_target"];

export function ReportsScreen() {
  const { query, pageId, choose } = usePageChoice();
  return (
    <Screen
      title="Reports"
      description="A major outage counts fully as downtime and a partial one at 0.3. Degraded service, maintenance and time without data do not count."
    >
      <Loaded query={query}>
        {(pages) => {
          const page = pages.find(({ id }) => id === pageId);
          return page && <Enquiry page={page} onPage={choose} />;
        }}
      </Loaded>
    </Screen>
  );
}

function Enquiry({ page, onPage }: { page: Page; onPage(id: string): void }) {
  const today = wallClock(Date.now(), page.time_zone).slice(0, 10);
  const [range, setRange] = useState<Range>("last30");
  const [custom, setCustom] = useState({ from: "", to: "" });
  const [target, setTarget] = useState("");
  const days = range === "custom" ? custom : daysOf(range, today);
  const typedTarget = useDebounced(target);
  const sla_target = parsePercent(typedTarget) ?? undefined;
  const from = useDebounced(days.from);
  const to = useDebounced(days.to);
  const report = useReport({
    status_page_id: page.id,
    from: from || undefined,
    to: to || undefined,
    sla_target,
  });

  const faults =
    report.error instanceof ApiError
      ? report.error.fields.filter(({ field }) => FIELDS.includes(field))
      : [];
  const faultOf = (name: string) => faults.find(({ field }) => field === name)?.message;
  const unreadable =
    typedTarget.trim() && sla_target === undefined
      ? "Enter a percentage, such as 99.9."
      : undefined;
  const dayField = (name: "from" | "to") => ({
    name,
    type: "date",
    value: days[name],
    error: faultOf(name),
    onChange(day: string) {
      setCustom({ ...days, [name]: day });
      setRange("custom");
    },
  });
  function chooseRange(next: Range) {
    setCustom(days);
    setRange(next);
  }

  return (
    <>
      <div className="report-filters">
        <PageField name="page" value={page.id} onChange={onPage} />
        <SelectField
          label="Range"
          name="range"
          options={RANGES}
          value={range}
          onChange={chooseRange}
        />
        <TextField label="From" {...dayField("from")} />
        <TextField label="To" {...dayField("to")} />
        <TextField
          label="SLA target"
          name="sla_target"
          inputMode="decimal"
          placeholder={page.sla_target === null ? "None" : `${page.sla_target}%`}
          value={target}
          onChange={setTarget}
          error={unreadable ?? faultOf("sla_target")}
        />
      </div>
      {faults.length === 0 && (
        <Loaded query={report}>{(data) => <Report report={data} slug={page.slug} />}</Loaded>
      )}
    </>
  );
}
