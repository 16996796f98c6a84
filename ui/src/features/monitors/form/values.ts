// What the monitor form holds: blank, from a saved monitor, and after a change of kind.
import type { IpVersion, Monitor, MonitorKind, RecordKind, StartTls } from "../../../api/types";
import { type Keyed, keyed } from "../../../components/form/items";
import type { FormState } from "../../../components/form/useForm";
import { formatDuration } from "../../../format/duration";
import type { Comparison, Source } from "../assertions";
import { KINDS } from "../kinds";
import { statusesOf } from "../status";

/** Null stands for a saved value that the server does not reveal. */
export type Secret = string | null;

export interface HeaderRow {
  key: number;
  name: string;
  value: Secret;
}

export interface AssertionRow {
  source: Source;
  property: string;
  comparison: Comparison;
  value: string;
}

export const BLANK = {
  kind: "http" as MonitorKind,
  name: "",
  /** Empty asks for a new service, called `service_name`. */
  service_id: "",
  service_name: "",
  interval_seconds: "1m",
  timeout_seconds: "10s",
  failure_threshold: "3",
  auto_publish: true,
  is_active: true,

  url: "",
  host: "",
  port: "",
  method: "GET",
  headers: [] as HeaderRow[],
  body: "" as Secret,
  follow_redirects: true,
  /** One status, or several and ranges. */
  expected_status: "",
  keyword: "",
  assertions: [] as Keyed<AssertionRow>[],
  send: "" as Secret,
  expect: "",
  record_type: "A" as RecordKind,
  resolver: "",
  grpc_service: "",
  component: "",

  authentication: "none" as "none" | "basic" | "bearer",
  username: "",
  password: "" as Secret,
  bearer_token: "" as Secret,

  use_tls: false,
  starttls: "" as StartTls | "",
  ignore_tls_errors: false,
  warn_before_expiry: true,
  min_validity_seconds: "",
  ca_certificate: "",
  client_certificate: "",
  client_key: "" as Secret,

  /** Null stands for the server and every region. */
  locations: null as string[] | null,
  quorum: "",
  degraded_after_ms: "",
  ip_version: "any" as IpVersion,

  schedule: "period" as "period" | "cron",
  cron: "",
  time_zone: "UTC",
  grace_seconds: "1m",
};

export type MonitorValues = typeof BLANK;

export interface FieldsProps {
  form: FormState<MonitorValues>;
}

const USUAL_INTERVAL_SECONDS = 60;

export const blankOf = (kind: MonitorKind, shortestInterval = 0): MonitorValues => ({
  ...BLANK,
  kind,
  interval_seconds: formatDuration(
    Math.max(KINDS[kind].interval ?? USUAL_INTERVAL_SECONDS, shortestInterval),
  ),
  failure_threshold: kind === "heartbeat" ? "1" : BLANK.failure_threshold,
});

/** Takes along to another kind's values what means the same there. */
export function carryOver(from: MonitorValues, to: MonitorValues): MonitorValues {
  const { name, service_id, service_name, auto_publish, is_active } = from;
  const address = KINDS[to.kind].address?.name;
  const shared = address && address === KINDS[from.kind].address?.name;
  return {
    ...to,
    ...{ name, service_id, service_name, auto_publish, is_active },
    ...(shared && { [address]: to[address] || from[address] }),
  };
}

const secret = (isSaved: boolean): Secret => (isSaved ? null : "");

function authenticationOf({ has_bearer_token, has_password, username }: Monitor) {
  if (has_bearer_token) return "bearer";
  return username || has_password ? "basic" : "none";
}

export const toValues = (monitor: Monitor): MonitorValues => ({
  kind: monitor.kind,
  name: monitor.name,
  service_id: monitor.service_id,
  service_name: "",
  interval_seconds: formatDuration(monitor.interval_seconds),
  timeout_seconds: formatDuration(monitor.timeout_seconds),
  failure_threshold: String(monitor.failure_threshold),
  auto_publish: monitor.auto_publish,
  is_active: monitor.is_active,

  url: monitor.url,
  host: monitor.host,
  port: String(monitor.port ?? ""),
  method: monitor.method,
  headers: Object.entries(monitor.headers).map(([name, value], key) => ({ key, name, value })),
  body: secret(monitor.has_body),
  follow_redirects: monitor.follow_redirects,
  expected_status: statusesOf(monitor),
  keyword: monitor.keyword ?? "",
  assertions: monitor.assertions.map(({ source, property, comparison, value }) =>
    keyed({
      source,
      property: property ?? "",
      comparison,
      value: source === "response_time" ? `${value} ms` : (value ?? ""),
    }),
  ),
  send: secret(monitor.has_send),
  expect: monitor.expect ?? "",
  record_type: monitor.record_type,
  resolver: monitor.resolver ?? "",
  grpc_service: monitor.grpc_service ?? "",
  component: monitor.component ?? "",

  authentication: authenticationOf(monitor),
  username: monitor.username ?? "",
  password: secret(monitor.has_password),
  bearer_token: secret(monitor.has_bearer_token),

  use_tls: monitor.use_tls,
  starttls: monitor.starttls ?? "",
  ignore_tls_errors: monitor.ignore_tls_errors,
  warn_before_expiry: monitor.warn_before_expiry,
  min_validity_seconds: monitor.min_validity_seconds
    ? formatDuration(monitor.min_validity_seconds)
    : "",
  ca_certificate: monitor.ca_certificate ?? "",
  client_certificate: monitor.client_certificate ?? "",
  client_key: secret(monitor.has_client_key),

  locations: monitor.locations.length > 0 ? monitor.locations : null,
  quorum: String(monitor.quorum ?? ""),
  degraded_after_ms: monitor.degraded_after_ms === null ? "" : `${monitor.degraded_after_ms} ms`,
  ip_version: monitor.ip_version,

  schedule: monitor.cron ? "cron" : "period",
  cron: monitor.cron ?? "",
  time_zone: monitor.time_zone,
  grace_seconds: formatDuration(monitor.grace_seconds),
});
