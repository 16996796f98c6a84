// The kinds of monitor, and which settings each has.
import {
  ArrowLeftRight,
  Braces,
  CalendarCheck,
  EthernetPort,
  Globe,
  HeartPulse,
  type LucideIcon,
  PanelsTopLeft,
  Radar,
  ShieldCheck,
  Signpost,
} from "lucide-react";
import type { IpVersion, MonitorKind, StartTls } from "../../api/types";

const PLACED = ["timeout_seconds", "locations", "quorum"] as const;
const TIMED = [...PLACED, "degraded_after_ms"] as const;
const CONNECTING = [...TIMED, "ip_version"] as const;
const TLS = [
  "ignore_tls_errors",
  "ca_certificate",
  "client_certificate",
  "client_key",
  "warn_before_expiry",
  "min_validity_seconds",
] as const;
const CREDENTIALS = ["headers", "username", "password", "bearer_token"] as const;

/** The server refuses a setting that is not its kind's. */
// biome-ignore format: a kind to a line reads as a table.
const SETTINGS = {
  http: [...CONNECTING, ...TLS, ...CREDENTIALS, "url", "method", "body", "expected_status", "keyword", "follow_redirects", "assertions"],
  tcp: [...CONNECTING, ...TLS, "host", "port", "use_tls", "send", "expect"],
  tls: [...CONNECTING, ...TLS, "host", "port", "starttls"],
  dns: [...TIMED, "host", "record_type", "resolver", "expect"],
  ping: [...CONNECTING, "host"],
  websocket: [...CONNECTING, ...TLS, ...CREDENTIALS, "url", "send", "expect"],
  grpc: [...CONNECTING, ...TLS, ...CREDENTIALS, "host", "port", "use_tls", "grpc_service"],
  domain: ["timeout_seconds", "host", "url", "warn_before_expiry", "min_validity_seconds"],
  heartbeat: ["cron", "time_zone", "grace_seconds"],
  statuspage: [...PLACED, "url", "component"],
} as const satisfies Record<MonitorKind, readonly string[]>;

export type Setting = (typeof SETTINGS)[MonitorKind][number];

export const has = (kind: MonitorKind, setting: Setting) =>
  SETTINGS[kind].some((own) => own === setting);

/** Whether its response time says anything about what it watches. */
export const isTimed = (kind: MonitorKind) => has(kind, "degraded_after_ms");

interface Kind {
  label: string;
  icon: LucideIcon;
  hint: string;
  /** The field that says what to check. */
  address?: { name: "url" | "host"; label: string; example: string };
  /** In seconds, for a new monitor. */
  interval?: number;
}

export const KINDS: Record<MonitorKind, Kind> = {
  http: {
    label: "HTTP",
    icon: Globe,
    hint: "Requests a page or an API, and judges the reply.",
    address: { name: "url", label: "URL", example: "example.com/health" },
  },
  tcp: {
    label: "TCP port",
    icon: EthernetPort,
    hint: "Connects to a port, and can send text and expect a reply.",
    address: { name: "host", label: "Host", example: "db.example.com" },
  },
  ping: {
    label: "Ping",
    icon: Radar,
    hint: "Sends ICMP echo requests to a host.",
    address: { name: "host", label: "Host", example: "example.com" },
  },
  dns: {
    label: "DNS",
    icon: Signpost,
    hint: "Looks up a record, and can compare the answer.",
    address: { name: "host", label: "Name to look up", example: "example.com" },
  },
  heartbeat: {
    label: "Heartbeat",
    icon: HeartPulse,
    hint: "Waits for a scheduled job to report in. You get its ping URL once it is created.",
    interval: 3_600,
  },
  tls: {
    label: "Certificate",
    icon: ShieldCheck,
    hint: "Checks a TLS certificate, and warns before it expires.",
    address: { name: "host", label: "Host", example: "example.com" },
  },
  domain: {
    label: "Domain",
    icon: CalendarCheck,
    hint: "Asks the registry when a domain expires, and warns before it does.",
    address: { name: "host", label: "Domain name", example: "example.com" },
    interval: 43_200,
  },
  websocket: {
    label: "WebSocket",
    icon: ArrowLeftRight,
    hint: "Opens a WebSocket, and can send a message and expect a reply.",
    address: { name: "url", label: "URL", example: "wss://example.com/socket" },
  },
  grpc: {
    label: "gRPC",
    icon: Braces,
    hint: "Calls the standard gRPC health service.",
    address: { name: "host", label: "Host", example: "api.example.com" },
  },
  statuspage: {
    label: "Status page",
    icon: PanelsTopLeft,
    hint: "Follows the status page of a vendor that you depend on.",
    address: { name: "url", label: "URL", example: "status.example.com" },
    interval: 300,
  },
};

export const IP_VERSIONS: Record<IpVersion, string> = {
  any: "Either",
  ipv4: "IPv4 only",
  ipv6: "IPv6 only",
};

export const STARTTLS: Record<StartTls, string> = {
  smtp: "SMTP",
  imap: "IMAP",
  pop3: "POP3",
  ftp: "FTP",
  postgres: "PostgreSQL",
};
