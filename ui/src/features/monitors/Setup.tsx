// How a monitor is set up. Settings that are at rest are left out.
import type { ReactNode } from "react";
import type { Monitor } from "../../api/types";
import { Fact, Facts } from "../../components/Facts";
import { Section } from "../../components/Screen";
import { formatDuration } from "../../format/duration";
import { count, formatMillis } from "../../format/numbers";
import { usePlaceName } from "../probes/places";
import { useServices } from "../services/api";
import { describeAssertion } from "./assertions";
import { has, IP_VERSIONS, STARTTLS } from "./kinds";
import { describeInterval, statusesOf } from "./status";

type Lines = Record<string, ReactNode>;

export function Setup({ monitor }: { monitor: Monitor }) {
  const service = useServices().data?.find(({ id }) => id === monitor.service_id);
  const nameOf = usePlaceName();
  const lines: Lines = {
    Service: service?.name,
    ...request(monitor),
    ...expectations(monitor),
    ...schedule(monitor),
    "Checked from": has(monitor.kind, "locations") && monitor.locations.map(nameOf).join(", "),
    "Must agree": monitor.quorum && count(monitor.quorum, "place"),
    "Down after": count(monitor.failure_threshold, "failure"),
    Incidents: monitor.auto_publish ? "Published" : "Staff only",
  };
  return (
    <Section title="Setup">
      <Facts>
        {Object.entries(lines)
          .filter(([, value]) => value)
          .map(([label, value]) => (
            <Fact key={label} label={label}>
              {value}
            </Fact>
          ))}
      </Facts>
    </Section>
  );
}

function request(monitor: Monitor): Lines {
  const { kind, username, starttls, ip_version } = monitor;
  const tls = [
    monitor.use_tls && "On",
    monitor.ignore_tls_errors && "Errors ignored",
    monitor.ca_certificate && "Own authority",
    monitor.client_certificate && "Client certificate",
  ];
  return {
    Method: kind === "http" && monitor.method,
    Headers: Object.keys(monitor.headers).join(", "),
    "Signs in": monitor.has_bearer_token ? "With a bearer token" : username && `As ${username}`,
    Redirects: kind === "http" && !monitor.follow_redirects && "Not followed",
    Record: kind === "dns" && monitor.record_type,
    Resolver: monitor.resolver,
    "gRPC service": monitor.grpc_service,
    "RDAP server": kind === "domain" && monitor.url,
    Component: kind === "statuspage" && (monitor.component ?? "The whole page"),
    STARTTLS: starttls && STARTTLS[starttls],
    TLS: tls.filter(Boolean).join(" · "),
    "IP version": ip_version !== "any" && IP_VERSIONS[ip_version],
  };
}

function expectations(monitor: Monitor): Lines {
  const { kind, assertions, degraded_after_ms } = monitor;
  return {
    Expects: kind === "http" ? statusesOf(monitor) || "Any 2xx status" : monitor.expect,
    Keyword: monitor.keyword,
    Assertions: assertions.length > 0 && (
      <ul className="assertions">
        {[...new Set(assertions.map(describeAssertion))].map((line) => (
          <li key={line}>{line}</li>
        ))}
      </ul>
    ),
    "Degraded after": degraded_after_ms && formatMillis(degraded_after_ms),
    "Expiry warning": has(kind, "warn_before_expiry") && !monitor.warn_before_expiry && "Off",
    "Must be valid":
      monitor.min_validity_seconds && `For another ${formatDuration(monitor.min_validity_seconds)}`,
  };
}

function schedule(monitor: Monitor): Lines {
  if (monitor.kind !== "heartbeat") {
    return {
      Interval: describeInterval(monitor),
      Timeout: formatDuration(monitor.timeout_seconds),
    };
  }
  const { cron, time_zone, grace_seconds } = monitor;
  return {
    Period: !cron && describeInterval(monitor),
    Schedule: cron && <code>{cron}</code>,
    "Time zone": cron && time_zone.replaceAll("_", " "),
    "Grace time": formatDuration(grace_seconds),
  };
}
