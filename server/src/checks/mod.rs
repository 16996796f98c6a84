//! Checks: what each kind takes, and running one. Each kind is a file here. Nothing here needs a database.

mod assertion;
mod body;
mod charset;
mod checker;
mod dns;
mod domain;
mod exchange;
#[cfg(test)]
mod fuzz;
mod grpc;
mod headers;
pub mod heartbeat;
mod http;
mod job;
mod outcome;
mod pattern;
mod ping;
mod settings;
mod shares;
mod statuspage;
mod tcp;
mod tls;
mod websocket;

pub use self::{
    assertion::Assertion,
    checker::Checker,
    dns::RecordKind,
    headers::is_harmless,
    job::{Job, Trial},
    outcome::{CheckResult, CheckStatus, Evidence, Expiry, ExpiryKind, Finding, Location, Outcome, Timings},
    settings::{Check, CheckView},
    shares::{Share, Shares},
    statuspage::root_of as statuspage_root,
    tls::StartTls,
};

text_enum! {
    #[derive(Default)]
    pub enum MonitorKind {
        #[default]
        Http = "http",
        Tcp = "tcp",
        /// A certificate, directly or after STARTTLS.
        Tls = "tls",
        Dns = "dns",
        Ping = "ping",
        WebSocket = "websocket",
        /// The standard health service.
        Grpc = "grpc",
        /// A domain's registration, by RDAP.
        Domain = "domain",
        /// A job that reports in.
        Heartbeat = "heartbeat",
        /// Another vendor's status page.
        Statuspage = "statuspage",
    }
}

impl MonitorKind {
    /// Whether a field of the API means anything to this kind.
    pub fn takes(self, field: &str) -> bool {
        use MonitorKind::*;
        let kinds: &[Self] = match field {
            "url" => &[Http, WebSocket, Domain, Statuspage],
            "host" => &[Tcp, Tls, Dns, Ping, Grpc, Domain],
            "port" => &[Tcp, Tls, Grpc],
            "method" | "body" | "expected_status" | "accepted_statuses" | "keyword" | "assertions"
            | "follow_redirects" => &[Http],
            "headers" | "username" | "password" | "bearer_token" => &[Http, WebSocket, Grpc],
            "ignore_tls_errors" | "ca_certificate" | "client_certificate" | "client_key" => {
                &[Http, Tcp, Tls, WebSocket, Grpc]
            }
            "warn_before_expiry" | "min_validity_seconds" => &[Http, Tcp, Tls, WebSocket, Grpc, Domain],
            "ip_version" => &[Http, Tcp, Tls, Ping, WebSocket, Grpc],
            "degraded_after_ms" => &[Http, Tcp, Tls, Dns, Ping, WebSocket, Grpc],
            "locations" | "quorum" => &[Http, Tcp, Tls, Dns, Ping, WebSocket, Grpc, Statuspage],
            "use_tls" => &[Tcp, Grpc],
            "send" => &[Tcp, WebSocket],
            "expect" => &[Tcp, WebSocket, Dns],
            "starttls" => &[Tls],
            "record_type" | "resolver" => &[Dns],
            "grpc_service" => &[Grpc],
            "component" => &[Statuspage],
            "cron" | "time_zone" | "grace_seconds" => &[Heartbeat],
            _ => &[],
        };
        kinds.contains(&self)
    }
}
