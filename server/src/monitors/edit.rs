//! What a request can say about a monitor, and the rules that it must pass.

use std::collections::BTreeMap;

use super::{Monitor, locations, shard_of};
use crate::{
    checks::{Assertion, Check, Location, MonitorKind, RecordKind, StartTls, heartbeat},
    egress::{IpVersion, Policy},
    prelude::*,
    text,
};

inputs! {
    NewMonitor, MonitorPatch;
    required {
        service_id: ServiceId,
    }
    optional {
        /// Seen by staff only. Defaults to the host.
        name: String,
        /// Defaults to `http`, and cannot be changed. A field that the kind does not take is refused.
        kind: MonitorKind,
        /// Required for `http`, `websocket` and `statuspage`. The scheme may be left out. A user and password
        /// become a header. For `domain`, an RDAP server to ask in place of the registry's usual one.
        url: String,
        /// Required for `tcp`, `tls`, `dns`, `ping`, `grpc` and `domain`. May end in `:port`.
        host: String,
        /// Defaults to GET.
        method: String,
        /// Replaces all headers. A null value keeps the stored one.
        headers: BTreeMap<String, Option<String>>,
        /// In place of `expected_status`: such as `404`, `200-299` or `3xx`.
        accepted_statuses: Vec<String>,
        /// All must hold. Up to 20.
        assertions: Vec<Assertion>,
        /// Defaults to true. A redirect whose status is expected is never followed.
        follow_redirects: bool,
        /// For `tcp` and `grpc`.
        use_tls: bool,
        ignore_tls_errors: bool,
        /// Whether staff are told 30, 14, 7 and 1 days before a certificate or domain ends. Defaults to true.
        warn_before_expiry: bool,
        ip_version: IpVersion,
        /// For `dns`. Defaults to A.
        record_type: RecordKind,
        /// The zone of `cron`. Defaults to UTC.
        time_zone: String,
        /// How late a heartbeat's ping may be. Defaults to 60.
        grace_seconds: i64,
        /// Where it is checked from. Empty, the default, means the server and every region.
        locations: Vec<Location>,
        /// Defaults to 60 for most kinds, or to the plan's shortest if that is longer. A heartbeat's period.
        interval_seconds: i64,
        /// 1 to 60. Defaults to 10.
        timeout_seconds: i64,
        /// How many failures in a row confirm an outage: 1 to 10. Defaults to 3, and to 1 for a heartbeat.
        failure_threshold: i64,
        /// Whether its incidents are public from the start. Defaults to true.
        auto_publish: bool,
        is_active: bool,
    }
    nullable {
        port: u16,
        /// Stored encrypted and never returned.
        body: String,
        /// Null accepts any 2xx.
        expected_status: i64,
        /// Text that the reply must contain, in the same case.
        keyword: String,
        /// For basic authentication.
        username: String,
        /// Never returned.
        password: String,
        /// Never returned.
        bearer_token: String,
        /// In PEM form: authorities to trust beside the system's, or the server's own certificate.
        ca_certificate: String,
        /// In PEM form.
        client_certificate: String,
        /// In PEM form. Never returned.
        client_key: String,
        starttls: StartTls,
        /// It is down when its certificate or domain ends sooner than this.
        min_validity_seconds: i64,
        /// A check that passes but takes longer is degraded.
        degraded_after_ms: i64,
        /// What `tcp` or `websocket` sends once connected. Never returned.
        send: String,
        /// What `tcp` or `websocket` must receive, or one of the answers of `dns`.
        expect: String,
        /// The name server that `dns` asks, with or without a port.
        resolver: String,
        /// Null asks for the health of the whole server.
        grpc_service: String,
        /// The name or id of the vendor's component. Null follows the whole page.
        component: String,
        /// When a heartbeat's job runs, in place of a period.
        cron: String,
        /// How many places must agree on an outage. Null means half of those that answer, and at least two.
        quorum: i64,
    }
}

pub async fn apply(
    change: &mut Change,
    monitor: &mut Monitor,
    check: Check,
    mut patch: MonitorPatch,
) -> Result {
    let (app, interval) = (change.app.clone(), monitor.interval_seconds);
    locations::choose(&app, change, monitor, patch.locations.take()).await?;
    let check = configure(&locations::policy(&app, change, monitor).await?, monitor, check, &mut patch)?;
    text::set(&mut monitor.service_id, patch.service_id);
    text::set_checked(&mut monitor.name, "name", patch.name, text::line)?;
    if monitor.name.is_empty() {
        monitor.name = text::excerpt(&check.name(), text::NAME_LIMIT);
    }
    // An interval from a higher plan may stay, to come back with that plan.
    if monitor.interval_seconds != interval {
        change.plan().interval(monitor.interval_seconds)?;
    }
    monitor.effective_interval_seconds = monitor.interval_seconds.max(change.plan().min_interval());
    text::set(&mut monitor.auto_publish, patch.auto_publish);
    text::set(&mut monitor.is_active, patch.is_active);
    monitor.sealed_check = app.secrets.seal(monitor.id.0, &check)?;
    monitor.shard = shard_of(monitor.service_id);
    Ok(())
}

/// Takes from `patch` all that says how the check is made.
pub fn configure(
    policy: &Policy,
    monitor: &mut Monitor,
    mut check: Check,
    patch: &mut MonitorPatch,
) -> Result<Check> {
    let kind = monitor.kind;
    if patch.kind.is_some_and(|asked| asked != kind) {
        return Err(Error::invalid("kind", "A monitor's kind cannot be changed. Add a new monitor."));
    }
    let ensure_taken = |field: &str, is_given: bool| match is_given && !kind.takes(field) {
        true => {
            Err(Error::invalid(field, format!("A monitor of the kind {} does not take this.", kind.as_str())))
        }
        false => Ok(()),
    };
    macro_rules! take {
        ($into:expr; $($field:ident)*; nullable $($nullable:ident)*) => {
            $(
                ensure_taken(stringify!($field), patch.$field.is_some())?;
                text::set(&mut $into.$field, patch.$field.take());
            )*
            $(
                ensure_taken(stringify!($nullable), matches!(patch.$nullable, Some(Some(_))))?;
                text::set(&mut $into.$nullable, patch.$nullable.take());
            )*
        };
    }
    match (patch.expected_status.flatten(), patch.accepted_statuses.as_deref()) {
        (Some(_), Some([_, ..])) => {
            return Err(Error::invalid("accepted_statuses", "Give these or expected_status, not both."));
        }
        (Some(_), _) => check.open.accepted_statuses.clear(),
        (None, Some([_, ..])) => check.open.expected_status = None,
        _ => {}
    }
    take!(check.open;
        url host method accepted_statuses assertions follow_redirects use_tls ignore_tls_errors ip_version
        record_type time_zone grace_seconds;
        nullable port expected_status keyword username ca_certificate client_certificate starttls
        min_validity_seconds degraded_after_ms expect resolver grpc_service component cron);
    take!(check; ; nullable body send password bearer_token client_key);
    take!(monitor; warn_before_expiry; nullable quorum);
    if let Some(headers) = patch.headers.take() {
        ensure_taken("headers", true)?;
        check.set_headers(headers)?;
    }
    let intervals = match kind {
        MonitorKind::Heartbeat => 1..=heartbeat::LONGEST_PERIOD,
        // Registries ban those who ask more often.
        MonitorKind::Domain => 3600..=86_400,
        _ => 1..=86_400,
    };
    for (field, slot, given, range) in [
        ("interval_seconds", &mut monitor.interval_seconds, patch.interval_seconds, intervals),
        ("timeout_seconds", &mut monitor.timeout_seconds, patch.timeout_seconds, 1..=60),
        ("failure_threshold", &mut monitor.failure_threshold, patch.failure_threshold, 1..=10),
    ] {
        text::set(slot, given.map(|number| text::within(field, number, range)).transpose()?);
    }
    let most = if monitor.locations.is_empty() { 100 } else { monitor.locations.len() as i64 };
    text::within("quorum", monitor.quorum.unwrap_or(1), 1..=most)?;
    check.vet(policy)?;
    Ok(check)
}
