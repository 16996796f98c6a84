//! A monitor's settings as plain fields, for files and importers.

use serde_json::{Value, json};

use super::{Monitor, MonitorPatch, edit};
use crate::{
    checks::{Check, MonitorKind},
    egress::Policy,
    prelude::*,
};

fn fields(monitor: &Monitor, check: &Check) -> Value {
    let mut fields = json!(check);
    fields["warn_before_expiry"] = monitor.warn_before_expiry.into();
    (fields["locations"], fields["quorum"]) = (json!(monitor.locations), json!(monitor.quorum));
    if let Value::Object(fields) = &mut fields {
        fields.retain(|field, _| field == "kind" || monitor.kind.takes(field));
    }
    fields["interval_seconds"] = monitor.interval_seconds.into();
    fields["timeout_seconds"] = monitor.timeout_seconds.into();
    fields["failure_threshold"] = monitor.failure_threshold.into();
    (fields["auto_publish"], fields["is_active"]) = (monitor.auto_publish.into(), monitor.is_active.into());
    fields
}

/// As a request would give them, secrets included.
pub fn of(app: &App, monitor: &Monitor) -> Value {
    let mut fields = fields(monitor, &monitor.check(app).unwrap_or(Check::of(monitor.kind)));
    fields["name"] = monitor.name.as_str().into();
    fields
}

pub fn defaults(kind: MonitorKind, shortest_interval: i64) -> Value {
    let mut blank = Monitor::blank(kind, ServiceId::generate(), Time(0));
    blank.interval_seconds = blank.interval_seconds.max(shortest_interval);
    fields(&blank, &Check::of(kind))
}

/// As a self-hosted server would store them, if it would take them.
pub fn vet(mut patch: MonitorPatch) -> Result<Value> {
    let kind = patch.kind.unwrap_or_default();
    let mut blank = Monitor::blank(kind, ServiceId::generate(), Time(0));
    edit::configure(&Policy::PRIVATE, &mut blank, Check::of(kind), &mut patch)
        .map(|check| fields(&blank, &check))
}
