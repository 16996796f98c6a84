//! Checks that someone is waiting for: of a monitor now, and of settings that are not saved yet.

use super::{Monitor, MonitorPatch, edit, locations};
use crate::{
    change,
    checks::{Check, CheckResult, Finding, Location, MonitorKind, Outcome, Trial},
    prelude::*,
    probes::{self, Roster},
    services::Service,
    signals::Signal,
};

/// On the server, or else on the first of the monitor's probes that is connected.
async fn run(app: &App, scope: Scope, monitor: &Monitor, check: Check) -> Result<Outcome> {
    if monitor.kind == MonitorKind::Heartbeat {
        return Err(Error::conflict("A heartbeat is not checked: it waits to be pinged."));
    }
    app.limits.on_demand.spend(scope.organization())?;
    let trial = Trial { tenant: scope.organization(), check, timeout: monitor.timeout() };
    let finding = match Roster::online(&mut app.db.read()).await?.places(scope, &monitor.locations)[..] {
        [] => return Err(Error::no_data("None of its probes is connected.")),
        [Location(Some(probe)), ..] => probes::trials::ask(app, probe, &trial).await?,
        [Location(None), ..] => app.checker.run(&trial).await,
    };
    finding.into_outcome()
}

pub async fn check_now(app: &App, scope: Scope, monitor: &Monitor) -> Result<CheckResult> {
    let outcome = run(app, scope, monitor, monitor.check(app)?).await?;
    let result = outcome.result.clone();
    if monitor.is_running() {
        super::record(app, vec![monitor.report(scope, result.location, Finding::Made(outcome.into()))])
            .await?;
        // Whoever schedules its checks has to hear of a failure that it did not see, to re-check it.
        let signal = Signal::Monitor(scope.organization(), monitor.id);
        change::commit(app, app.db.write().await?, vec![signal]).await?;
    }
    Ok(result)
}

/// Runs what saving `patch` would give, on the monitor `id` or on a new one.
pub async fn try_out(
    app: &App,
    mut db: Tenant,
    id: Option<MonitorId>,
    mut patch: MonitorPatch,
) -> Result<Outcome> {
    let (mut monitor, check) = match id {
        Some(id) => {
            let monitor: Monitor = db.get(id).await?;
            let check = monitor.check(app).unwrap_or(Check::of(monitor.kind));
            (monitor, check)
        }
        None => {
            let kind = patch.kind.unwrap_or_default();
            (Monitor::blank(kind, ServiceId::generate(), app.now()), Check::of(kind))
        }
    };
    db.existing::<Service, _>("service_id", Vec::from_iter(patch.service_id), &[]).await?;
    locations::choose(app, &mut db, &mut monitor, patch.locations.take()).await?;
    let (site, stored) = (check.site(), check.clone());
    let kept = [
        ("body", stored.body.is_some() && patch.body.is_none()),
        ("send", stored.send.is_some() && patch.send.is_none()),
        ("password", stored.password.is_some() && patch.password.is_none()),
        ("bearer_token", stored.bearer_token.is_some() && patch.bearer_token.is_none()),
        ("headers", patch.headers.as_ref().unwrap_or(&stored.shown_headers()).values().any(Option::is_none)),
    ];
    let policy = locations::policy(app, &mut db, &monitor).await?;
    let check = edit::configure(&policy, &mut monitor, check, &mut patch)?;
    // A trial leaves no trace, and shows the reply: it must not be a way to read a secret back.
    if let Some((field, _)) = kept.iter().find(|(_, is_kept)| *is_kept && check.site() != site) {
        return Err(Error::invalid(field, "Enter this again to try it on another host."));
    }
    run(app, db.scope(), &monitor, check).await
}
