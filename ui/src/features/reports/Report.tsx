// A report: the totals, each service, and the incidents.
import { Download } from "lucide-react";
import type { ReportFigures, UptimeReport } from "../../api/types";
import { Button } from "../../components/Button";
import { Empty } from "../../components/Empty";
import { Row, Rows } from "../../components/List";
import { Section } from "../../components/Screen";
import { Status, Tag } from "../../components/Status";
import { Time } from "../../components/Time";
import { useAction } from "../../components/useAction";
import { formatDuration } from "../../format/duration";
import { count } from "../../format/numbers";
import { formatDay } from "../../format/time";
import { SEVERITY } from "../incidents/status";
import { downloadReport } from "./api";
import { Budget, spellSeconds, spellUptime, verdictOf } from "./figures";

export function Report({ report, slug }: { report: UptimeReport; slug: string }) {
  const { services, incidents, sla_target } = report;
  const save = useAction((part: "uptime" | "incidents") => downloadReport(part, report, slug));
  return (
    <>
      <Section
        title={`${formatDay(report.from)} to ${formatDay(report.to)}`}
        aside={`Days in ${report.time_zone}`}
      >
        <Totals total={report.total} target={sla_target} />
      </Section>
      <Section
        title="Services"
        aside={
          <Button
            variant="quiet"
            icon={Download}
            busy={save.busy}
            onClick={() => save.run("uptime")}
          >
            Uptime CSV
          </Button>
        }
      >
        {services.length === 0 ? (
          <Empty title="This page has no services" />
        ) : (
          <Rows label="Services">
            {services.map((service) => (
              <Row
                key={service.service_id}
                title={service.name}
                tags={sla_target !== null && <Status {...verdictOf(service)} />}
                detail={describe(service)}
              >
                <Budget figures={service} />
                <strong className="report-uptime">{spellUptime(service.uptime_percent)}</strong>
              </Row>
            ))}
          </Rows>
        )}
      </Section>
      <Section
        title="Incidents"
        aside={
          <Button
            variant="quiet"
            icon={Download}
            busy={save.busy}
            onClick={() => save.run("incidents")}
          >
            Incidents CSV
          </Button>
        }
      >
        {incidents.length === 0 ? (
          <Empty title="No incidents started in these days" />
        ) : (
          <Rows label="Incidents">
            {incidents.map(
              ({
                id,
                title,
                severity,
                is_public,
                started_at,
                seconds_to_acknowledge,
                seconds_to_resolve,
              }) => (
                <Row
                  key={id}
                  title={title}
                  href={`/incidents/${id}`}
                  tags={
                    <>
                      <Tag tone={SEVERITY[severity].tone}>{SEVERITY[severity].label}</Tag>
                      {!is_public && <Tag>Staff only</Tag>}
                    </>
                  }
                  detail={<Time at={started_at} />}
                >
                  <span>
                    {seconds_to_acknowledge === null
                      ? "Not acknowledged"
                      : `Acknowledged in ${spellSeconds(seconds_to_acknowledge)}`}
                  </span>
                  <span className="report-resolved">
                    {seconds_to_resolve === null
                      ? "Still open"
                      : `Resolved in ${spellSeconds(seconds_to_resolve)}`}
                  </span>
                </Row>
              ),
            )}
          </Rows>
        )}
      </Section>
    </>
  );
}

function describe(figures: ReportFigures) {
  const {
    downtime_seconds,
    mean_seconds_to_acknowledge: toAcknowledge,
    mean_seconds_to_resolve: toResolve,
  } = figures;
  return [
    downtime_seconds > 0 ? `${formatDuration(downtime_seconds, 2)} down` : "No downtime",
    count(figures.incident_count, "incident"),
    toAcknowledge !== null && `${spellSeconds(toAcknowledge)} to acknowledge`,
    toResolve !== null && `${spellSeconds(toResolve)} to resolve`,
  ]
    .filter(Boolean)
    .join(" · ");
}

function Totals({ total, target }: { total: ReportFigures; target: number | null }) {
  const verdict = verdictOf(total);
  const tiles = [
    [
      "Uptime",
      spellUptime(total.uptime_percent),
      target === null ? (
        "No target is set"
      ) : (
        <Status key="verdict" {...verdict} label={`${verdict.label}: target ${target}%`} />
      ),
    ],
    ["Downtime", spellSeconds(total.downtime_seconds), "All services, added up"],
    ["Time to acknowledge", spellSeconds(total.mean_seconds_to_acknowledge), "Mean"],
    [
      "Time to resolve",
      spellSeconds(total.mean_seconds_to_resolve),
      `Mean · ${count(total.incident_count, "incident")} in all`,
    ],
  ] as const;
  return (
    <dl className="report-totals">
      {tiles.map(([label, figure, note]) => (
        <div key={label} className="card">
          <dt className="muted">{label}</dt>
          <dd className="figure">{figure}</dd>
          <dd className="hint">{note}</dd>
        </div>
      ))}
    </dl>
  );
}
