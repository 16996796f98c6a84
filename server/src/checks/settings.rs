//! What to check and what to expect.

use std::collections::BTreeMap;

use url::Url;

use super::{
    Assertion, MonitorKind, RecordKind, StartTls, dns, domain, grpc, heartbeat, http, statuspage, tcp, tls,
    websocket,
};
use crate::{
    egress::{self, IpVersion, Policy, Trust},
    prelude::*,
    text,
};

/// Stored encrypted, since any part may hold a credential. Fields that its kind does not take keep their defaults.
#[derive(Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Check {
    pub kind: MonitorKind,
    #[serde(flatten)]
    pub open: Settings,
    pub headers: BTreeMap<String, String>,
    pub body: Option<String>,
    pub send: Option<String>,
    pub password: Option<String>,
    pub bearer_token: Option<String>,
    pub client_key: Option<String>,
    pub ping_key: String,
}

// A field added later needs a serde default, for what is stored and for what older servers send to probes.
/// The part that staff may read.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[schema(as = CheckSettings)]
pub struct Settings {
    /// Empty for a kind that has none.
    pub url: String,
    /// Empty for a kind that has none.
    pub host: String,
    pub port: Option<u16>,
    pub method: String,
    pub expected_status: Option<i64>,
    pub accepted_statuses: Vec<String>,
    pub keyword: Option<String>,
    pub assertions: Vec<Assertion>,
    pub follow_redirects: bool,
    pub username: Option<String>,
    pub use_tls: bool,
    pub starttls: Option<StartTls>,
    pub ignore_tls_errors: bool,
    pub ca_certificate: Option<String>,
    pub client_certificate: Option<String>,
    pub min_validity_seconds: Option<i64>,
    pub ip_version: IpVersion,
    pub degraded_after_ms: Option<i64>,
    pub expect: Option<String>,
    pub record_type: RecordKind,
    pub resolver: Option<String>,
    pub grpc_service: Option<String>,
    pub component: Option<String>,
    pub cron: Option<String>,
    pub time_zone: String,
    pub grace_seconds: i64,
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            url: String::new(),
            host: String::new(),
            port: None,
            method: "GET".into(),
            expected_status: None,
            accepted_statuses: Vec::new(),
            keyword: None,
            assertions: Vec::new(),
            follow_redirects: true,
            username: None,
            use_tls: false,
            starttls: None,
            ignore_tls_errors: false,
            ca_certificate: None,
            client_certificate: None,
            min_validity_seconds: None,
            ip_version: IpVersion::Any,
            degraded_after_ms: None,
            expect: None,
            record_type: RecordKind::A,
            resolver: None,
            grpc_service: None,
            component: None,
            cron: None,
            time_zone: "UTC".into(),
            grace_seconds: 60,
        }
    }
}

impl std::ops::Deref for Check {
    type Target = Settings;
    fn deref(&self) -> &Settings {
        &self.open
    }
}

#[derive(Serialize, ToSchema)]
pub struct CheckView {
    #[serde(flatten)]
    open: Settings,
    /// What is checked, in a few words for a list.
    target: String,
    /// A value that may be a credential is null.
    headers: BTreeMap<String, Option<String>>,
    has_body: bool,
    has_send: bool,
    has_password: bool,
    has_bearer_token: bool,
    has_client_key: bool,
}

impl Check {
    pub fn of(kind: MonitorKind) -> Self {
        Self { kind, ..Default::default() }
    }

    /// Brings what people typed into the form that is stored, or names the field at fault.
    pub fn vet(&mut self, policy: &Policy) -> Result {
        self.vet_texts()?;
        match self.kind {
            MonitorKind::Http => http::vet(self, policy),
            MonitorKind::Tcp => tcp::vet(self, policy),
            MonitorKind::Tls => tls::vet(self, policy),
            MonitorKind::Dns => dns::vet(self, policy),
            MonitorKind::Ping => policy.parse_host("host", &self.host).map(|(host, _)| self.open.host = host),
            MonitorKind::WebSocket => websocket::vet(self, policy),
            MonitorKind::Grpc => grpc::vet(self, policy),
            MonitorKind::Domain => domain::vet(self, policy),
            MonitorKind::Heartbeat => heartbeat::vet(self),
            MonitorKind::Statuspage => statuspage::vet(self, policy),
        }?;
        self.vet_credentials()?;
        self.trust()?;
        text::within("degraded_after_ms", self.degraded_after_ms.unwrap_or(1), 1..=60_000)?;
        text::within("min_validity_seconds", self.min_validity_seconds.unwrap_or(1), 1..=366 * 86_400)?;
        let host = Url::parse(&self.url).map_or(self.host.clone(), |url| egress::bare_host(&url));
        if host.parse().is_ok_and(|address| !self.ip_version.covers(address)) {
            return Err(Error::invalid("ip_version", "The address is of the other version."));
        }
        Ok(())
    }

    /// A blank text is none. Spaces around one are kept where they can matter.
    fn vet_texts(&mut self) -> Result {
        let open = &mut self.open;
        for (field, slot, limit, keeps_spaces) in [
            ("body", &mut self.body, 65_536, true),
            ("send", &mut self.send, 4096, true),
            ("password", &mut self.password, 1000, true),
            ("keyword", &mut open.keyword, 1000, true),
            ("expect", &mut open.expect, 1000, true),
            ("bearer_token", &mut self.bearer_token, 8000, false),
            ("username", &mut open.username, 200, false),
            ("client_key", &mut self.client_key, 16_384, false),
            ("client_certificate", &mut open.client_certificate, 16_384, false),
            ("ca_certificate", &mut open.ca_certificate, 16_384, false),
            ("resolver", &mut open.resolver, 300, false),
            ("grpc_service", &mut open.grpc_service, 120, false),
            ("component", &mut open.component, 200, false),
            ("cron", &mut open.cron, 200, false),
        ] {
            let typed = slot.take().unwrap_or_default();
            text::at_most(field, &typed, limit)?;
            let is_blank = if field == "send" { typed.is_empty() } else { typed.trim().is_empty() };
            *slot = (!is_blank).then(|| if keeps_spaces { typed } else { typed.trim().into() });
        }
        Ok(())
    }

    /// Reads `host`, where a port may be written too, and falls back on the `usual` port.
    pub(super) fn vet_endpoint(&mut self, policy: &Policy, usual: Option<u16>) -> Result {
        let (host, written) = policy.parse_host("host", &self.host)?;
        let port = written.or(self.port).or(usual).filter(|port| *port > 0);
        let port = port.ok_or_else(|| Error::invalid("port", "Enter a port from 1 to 65535."))?;
        (self.open.host, self.open.port) = (host, Some(port));
        Ok(())
    }

    pub(super) fn trust(&self) -> Result<Trust> {
        Trust::read(
            self.ignore_tls_errors,
            self.ca_certificate.as_deref(),
            self.client_certificate.as_deref(),
            self.client_key.as_deref(),
        )
    }

    /// Whom its credentials are for.
    pub fn site(&self) -> (String, Option<u16>) {
        let of_url = |url: Url| (egress::bare_host(&url), url.port_or_known_default());
        Url::parse(&self.url).map_or((self.host.clone(), self.port), of_url)
    }

    /// A name for a monitor that was given none.
    pub fn name(&self) -> String {
        match Url::parse(&self.url) {
            _ if self.kind == MonitorKind::Heartbeat => "Heartbeat".into(),
            Ok(url) if self.host.is_empty() => egress::display_host(&url),
            _ => self.target(),
        }
    }

    fn target(&self) -> String {
        let host = egress::display_name(&self.host, self.port);
        let url = || match Url::parse(&self.url).ok().as_ref().and_then(Url::domain) {
            Some(name) => self.url.replacen(name, &egress::display_name(name, None), 1),
            None => self.url.clone(),
        };
        match self.kind {
            MonitorKind::Dns => format!("{} {host}", self.record_type.as_str()),
            MonitorKind::Heartbeat => {
                self.cron.as_ref().map_or(String::new(), |cron| format!("{cron} ({})", self.time_zone))
            }
            _ if self.host.is_empty() => url(),
            _ => host,
        }
    }

    pub fn view(self) -> CheckView {
        CheckView {
            target: self.target(),
            headers: self.shown_headers(),
            has_body: self.body.is_some(),
            has_send: self.send.is_some(),
            has_password: self.password.is_some(),
            has_bearer_token: self.bearer_token.is_some(),
            has_client_key: self.client_key.is_some(),
            open: Settings { host: egress::display_name(&self.host, None), ..self.open },
        }
    }
}
