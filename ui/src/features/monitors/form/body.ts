// Turns the form's values into a request. It refuses only what cannot be put into one: ranges are
// the server's to judge.
import { invalid } from "../../../api/errors";
import type { Assertion, Body } from "../../../api/types";
import { parseDuration, parseMillis } from "../../../format/duration";
import { SOURCES, takesValue } from "../assertions";
import { has, KINDS, type Setting } from "../kinds";
import type { AssertionRow, HeaderRow, MonitorValues, Secret } from "./values";

type Patch = Body<"/monitors/{id}", "patch">;

const ENDS_IN_PORT = /^(\[.*\]|[^:]+):\d+$/;

const trimmed = (text: string) => text.trim() || null;

/** A saved secret is left out, which keeps it. */
const secret = (text: Secret) => (text === null ? undefined : text || null);

function required(field: string, text: string, message: string) {
  if (!text.trim()) throw invalid(field, message);
  return text.trim();
}

function seconds(field: string, text: string) {
  const value = parseDuration(text);
  if (value === null) throw invalid(field, "Enter a duration such as 30s or 5m.");
  return value;
}

/** Nobody counts a certificate's life in seconds, so a bare number is days. */
function validity(text: string) {
  if (!text.trim()) return null;
  const value = parseDuration(/^\s*[\d.]+\s*$/.test(text) ? `${text}d` : text);
  if (value === null) throw invalid("min_validity_seconds", "Enter a duration such as 7d or 48h.");
  return value;
}

function millis(field: string, text: string) {
  const value = parseMillis(text);
  if (value === null) throw invalid(field, "Enter a time such as 800ms or 2s.");
  return value;
}

function wholeNumber(field: string, text: string, example: number) {
  if (!/^\d{1,5}$/.test(text.trim())) throw invalid(field, `Enter a number such as ${example}.`);
  return Number(text);
}

function address(values: MonitorValues, name: "url" | "host") {
  const own = KINDS[values.kind].address;
  if (own?.name !== name) return values[name].trim();
  return required(name, values[name], `Enter the address to check, such as ${own.example}.`);
}

function headerMap(rows: HeaderRow[]) {
  const filled = rows.filter(({ name, value }) => name.trim() || value);
  const names = filled.map(({ name }) => name.trim().toLowerCase());
  if (names.includes("")) throw invalid("headers", "Give every header a name.");
  if (new Set(names).size < names.length) throw invalid("headers", "Name each header only once.");
  return Object.fromEntries(filled.map(({ name, value }) => [name.trim(), value]));
}

/** The API has a field for one status and another for several. Giving either clears the other. */
function statuses(text: string): Patch {
  const parts = text.replace(/\s*[-–]\s*/g, "-").match(/[^\s,]+/g) ?? [];
  if (parts.length === 0) return { expected_status: null, accepted_statuses: [] };
  if (/^\d{3}$/.test(parts.join())) return { expected_status: Number(parts[0]) };
  return { accepted_statuses: parts.map((part) => part.toLowerCase()) };
}

function assertion(
  { source, property, comparison, value }: AssertionRow,
  index: number,
): Assertion {
  const operand =
    source === "response_time" ? String(millis(`assertions[${index}].value`, value)) : value;
  return {
    source,
    comparison,
    ...(SOURCES[source].property && { property: property.trim() }),
    ...(takesValue(comparison) && { value: operand }),
  };
}

/** Only the settings of the chosen kind are read, so no other can be refused out of sight. */
const READERS: Record<Setting, (values: MonitorValues) => Patch> = {
  url: (values) => ({ url: address(values, "url") }),
  host: (values) => ({ host: address(values, "host") }),
  port({ host, port }) {
    if (ENDS_IN_PORT.test(host.trim())) return {};
    return { port: port.trim() ? wholeNumber("port", port, 443) : null };
  },
  timeout_seconds: (values) => ({
    timeout_seconds: seconds("timeout_seconds", values.timeout_seconds),
  }),
  method: ({ method }) => ({ method }),
  headers: ({ headers }) => ({ headers: headerMap(headers) }),
  body: ({ body }) => ({ body: secret(body) }),
  follow_redirects: ({ follow_redirects }) => ({ follow_redirects }),
  expected_status: ({ expected_status }) => statuses(expected_status),
  keyword: ({ keyword }) => ({ keyword: keyword || null }),
  assertions: ({ assertions }) => ({ assertions: assertions.map(assertion) }),
  send: ({ send }) => ({ send: secret(send) }),
  expect: ({ expect }) => ({ expect: expect || null }),
  record_type: ({ record_type }) => ({ record_type }),
  resolver: ({ resolver }) => ({ resolver: trimmed(resolver) }),
  grpc_service: ({ grpc_service }) => ({ grpc_service: trimmed(grpc_service) }),
  component: ({ component }) => ({ component: trimmed(component) }),

  username: ({ authentication, username }) => ({
    username: authentication === "basic" ? trimmed(username) : null,
  }),
  password: ({ authentication, password }) => ({
    password: authentication === "basic" ? secret(password) : null,
  }),
  bearer_token: ({ authentication, bearer_token: token }) => ({
    bearer_token:
      authentication === "bearer"
        ? secret(token === null ? null : required("bearer_token", token, "Enter the token."))
        : null,
  }),

  use_tls: ({ use_tls }) => ({ use_tls }),
  starttls: ({ starttls }) => ({ starttls: starttls || null }),
  ignore_tls_errors: ({ ignore_tls_errors }) => ({ ignore_tls_errors }),
  warn_before_expiry: ({ warn_before_expiry }) => ({ warn_before_expiry }),
  min_validity_seconds: (values) => ({
    min_validity_seconds: validity(values.min_validity_seconds),
  }),
  ca_certificate: ({ ca_certificate }) => ({ ca_certificate: trimmed(ca_certificate) }),
  client_certificate: (values) => ({ client_certificate: trimmed(values.client_certificate) }),
  client_key: ({ client_key }) => ({ client_key: secret(client_key) }),

  locations({ locations }) {
    if (locations?.length === 0) throw invalid("locations", "Choose at least one place.");
    return { locations: locations ?? [] };
  },
  quorum: ({ quorum }) => ({ quorum: quorum.trim() ? wholeNumber("quorum", quorum, 2) : null }),
  degraded_after_ms: ({ degraded_after_ms: limit }) => ({
    degraded_after_ms: limit.trim() ? millis("degraded_after_ms", limit) : null,
  }),
  ip_version: ({ ip_version }) => ({ ip_version }),

  cron: ({ schedule, cron }) => ({
    cron:
      schedule === "cron" ? required("cron", cron, "Enter a schedule such as 0 3 * * *.") : null,
  }),
  time_zone: ({ time_zone }) => ({ time_zone }),
  grace_seconds: (values) => ({ grace_seconds: seconds("grace_seconds", values.grace_seconds) }),
};

/** What one check needs. */
export function toCheck(values: MonitorValues): Patch {
  // In the table's order, so that a missing address is the first thing refused.
  const own = (Object.keys(READERS) as Setting[]).filter((name) => has(values.kind, name));
  return Object.assign({ kind: values.kind }, ...own.map((name) => READERS[name](values)));
}

export const toBody = (values: MonitorValues) => ({
  ...toCheck(values),
  name: values.name.trim() || undefined,
  service_id: values.service_id,
  ...(values.schedule === "period" && {
    interval_seconds: seconds("interval_seconds", values.interval_seconds),
  }),
  failure_threshold: wholeNumber("failure_threshold", values.failure_threshold, 3),
  auto_publish: values.auto_publish,
  is_active: values.is_active,
});

/** Whether both would make the same check. Values that cannot be sent make none. */
export function sameCheck(one: MonitorValues, other: MonitorValues) {
  try {
    return JSON.stringify(toCheck(one)) === JSON.stringify(toCheck(other));
  } catch {
    return false;
  }
}
