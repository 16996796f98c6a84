//! Noticing that a probe has gone silent, and that monitors are left with nobody to check them.

use std::time::Duration;

use sea_query::ExprTrait;
use serde_json::json;

use super::{Probe, ProbeStatus};
use crate::{
    accounts, change,
    clock::{self, MINUTE},
    mail::letters::{self, Notice},
    monitors, notices, orgs, outbox,
    prelude::*,
    signals::Signal,
};

/// Longer than the longest restart that is not recorded as an absence, with a probe's time to reconnect.
const SILENT_AFTER: Duration = Duration::from_secs(45);
const NAMES_SHOWN: usize = 10;

/// `absence` is when the server itself was last away, and could hear nobody.
pub async fn watch(app: &App, absence: Option<Time>) -> Result {
    let since = app.now() - SILENT_AFTER;
    if absence.is_some_and(|end| end > since) {
        return Ok(());
    }
    let is_overdue = col("status").eq(ProbeStatus::Online).and(col("last_seen_at").lt(since));
    for probe in app.db.read().all::<Probe>(is_overdue.clone()).await? {
        let condition = is_overdue.clone().and(col("id").eq(probe.id));
        let mut db = app.db.write().await?;
        let mark = async |db: &mut Conn| {
            db.update::<Probe>(condition, vec![("status", ProbeStatus::Silent.into())]).await
        };
        let probe = Probe { status: ProbeStatus::Silent, ..probe };
        match probe.organization_id {
            Some(owner) => {
                let mut change = Change::within(app, db, owner, None).await?;
                if mark(change.shared()).await? > 0 {
                    report_private(change, probe).await?;
                }
            }
            None if mark(&mut db).await? > 0 => report_region(app, db, probe).await?,
            None => {}
        }
    }
    let have_caught_up = absence.is_none_or(|end| end < since - MINUTE * 2);
    for (scope, ids) in monitors::unwatched(&mut app.db.read(), have_caught_up.then(|| app.now())).await? {
        report_unwatched(Change::begin(app, scope, None).await?, &ids).await?;
    }
    Ok(())
}

/// With a place fewer, those that fail may now be a quorum.
async fn rechecks(db: &mut Conn, owner: Option<Scope>) -> Result<Vec<Signal>> {
    Ok(monitors::disputed(db, owner).await?.into_iter().map(|(id,)| Signal::Recheck(id, None)).collect())
}

fn notice(probe: &Probe, zone: &str, url: String) -> Notice {
    Notice {
        label: Some(("Silent probe", letters::WARNING)),
        heading: format!("The probe {} has gone silent", probe.name),
        text: "It has no vote until it is back. See whether it is running and can reach the server.".into(),
        facts: Vec::from_iter(probe.last_seen_at.map(|seen| ("Last heard", seen.label(&clock::zone(zone))))),
        button: ("Open the probes", url),
        footer: "Belfry sent this because you are the operator of this server.".into(),
    }
}

fn list(names: &[String]) -> String {
    match names.split_at_checked(NAMES_SHOWN) {
        Some((shown, rest @ [_, ..])) => format!("{}, and {} more", shown.join(", "), rest.len()),
        _ => names.join(", "),
    }
}

async fn report_private(mut change: Change, probe: Probe) -> Result {
    let owner = change.scope();
    let organization = orgs::current(&mut change).await?;
    let mut notice =
        notice(&probe, &organization.time_zone, organization.console_url(&change.app, "/probes"));
    let ids = monitors::unwatched(change.shared(), None).await?.remove(&change.scope()).unwrap_or_default();
    let names = monitors::blind_unwatched(&mut change, &ids).await?;
    let view = probe.view(Some(change.plan()));
    if let Some(reason) = &view.paused_reason {
        notice.text = reason.clone();
    }
    if !names.is_empty() {
        notice.text += " The monitors below have no other place, so an outage of theirs would go unnoticed.";
        notice.facts.push(("Not checked", list(&names)));
    }
    change.announce("changed", &view).await?;
    notices::tell_staff(
        &mut change,
        notice,
        "probe.silent",
        json!({ "probe": view, "unchecked_monitor_ids": ids }),
    )
    .await?;
    rechecks(change.shared(), Some(owner)).await?.into_iter().for_each(|signal| change.signal(signal));
    change.commit().await
}

async fn report_region(app: &App, mut db: Conn, probe: Probe) -> Result {
    tracing::warn!(region = probe.name, "a region has gone silent");
    let mail = notice(&probe, "UTC", format!("{}/app/#/probes", app.config.public_url)).mail()?;
    let mut signals = rechecks(&mut db, None).await?;
    for operator in accounts::operators(&mut db).await? {
        signals.push(outbox::post_letter(app, &mut db, &operator.email, mail.clone()).await?);
    }
    change::commit(app, db, signals).await
}

async fn report_unwatched(mut change: Change, ids: &[MonitorId]) -> Result {
    let names = monitors::blind_unwatched(&mut change, ids).await?;
    let heading = match &names[..] {
        [] => return Ok(()),
        [name] => format!("{name} is not being checked"),
        _ => format!("{} monitors are not being checked", names.len()),
    };
    let notice = Notice {
        label: Some(("No data", letters::WARNING)),
        heading,
        text: "Every probe that was chosen is silent, deleted or sends no results, so an outage would go unnoticed. Bring one back, or choose other places.".into(),
        facts: vec![("Not checked", list(&names))],
        button: ("Open the monitors", orgs::current(&mut change).await?.console_url(&change.app, "/monitors")),
        ..Default::default()
    };
    notices::tell_staff(&mut change, notice, "monitor.unchecked", json!({ "monitor_ids": ids })).await?;
    change.commit().await
}
