// Converts between a monitor and what its form holds.
import { invalid } from "../../api/errors";
import type { Monitor } from "../../api/types";
import { formatDuration, parseDuration } from "../../format/duration";

export interface HeaderRow {
  key: number;
  name: string;
  /** Null stands for a saved value that the server does not reveal. */
  value: string | null;
}

export const BLANK = {
  url: "",
  name: "",
  /** Empty asks for a new service, called `service_name`. */
  service_id: "",
  service_name: "",
  method: "GET",
  headers: [] as HeaderRow[],
  /** Null stands for a saved body, which the server never returns. */
  body: "" as string | null,
  expected_status: "",
  keyword: "",
  interval_seconds: "1m",
  timeout_seconds: "10s",
  failure_threshold: "3",
  auto_publish: true,
  is_active: true,
};

export type MonitorValues = typeof BLANK;

export const toValues = (monitor: Monitor): MonitorValues => ({
  url: monitor.url,
  name: monitor.name,
  service_id: monitor.service_id,
  service_name: "",
  method: monitor.method,
  headers: Object.entries(monitor.headers).map(([name, value], key) => ({ key, name, value })),
  body: monitor.has_body ? null : "",
  expected_status: String(monitor.expected_status ?? ""),
  keyword: monitor.keyword ?? "",
  interval_seconds: formatDuration(monitor.interval_seconds),
  timeout_seconds: formatDuration(monitor.timeout_seconds),
  failure_threshold: String(monitor.failure_threshold),
  auto_publish: monitor.auto_publish,
  is_active: monitor.is_active,
});

function seconds(field: string, text: string) {
  const value = parseDuration(text);
  if (value === null) throw invalid(field, "Enter a duration such as 30s or 5m.");
  return value;
}

function wholeNumber(field: string, text: string, example: number) {
  if (!/^\d{1,4}$/.test(text.trim())) throw invalid(field, `Enter a number such as ${example}.`);
  return Number(text);
}

function headerMap(rows: HeaderRow[]) {
  const filled = rows.filter(({ name, value }) => name.trim() || value);
  const names = filled.map(({ name }) => name.trim().toLowerCase());
  if (names.includes("")) throw invalid("headers", "Give every header a name.");
  if (new Set(names).size < names.length) throw invalid("headers", "Name each header only once.");
  return Object.fromEntries(filled.map(({ name, value }) => [name.trim(), value]));
}

/** Refuses only what cannot be put into a request. Ranges are the server's to judge. */
export function toBody(values: MonitorValues) {
  const { body, expected_status } = values;
  if (!values.url.trim()) throw invalid("url", "Enter the address to check, such as example.com.");
  return {
    url: values.url.trim(),
    name: values.name.trim() || undefined,
    service_id: values.service_id,
    method: values.method,
    headers: headerMap(values.headers),
    body: body === null ? undefined : body || null,
    expected_status: expected_status.trim()
      ? wholeNumber("expected_status", expected_status, 200)
      : null,
    keyword: values.keyword || null,
    interval_seconds: seconds("interval_seconds", values.interval_seconds),
    timeout_seconds: seconds("timeout_seconds", values.timeout_seconds),
    failure_threshold: wholeNumber("failure_threshold", values.failure_threshold, 3),
    auto_publish: values.auto_publish,
    is_active: values.is_active,
  };
}
