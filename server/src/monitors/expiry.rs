//! Warnings that a certificate or a domain is about to end. They page nobody.

use sea_query::ExprTrait;
use serde_json::json;

use super::{Monitor, quorum::Rules, state::State};
use crate::{
    checks::ExpiryKind,
    clock::{self, days},
    mail::letters::{self, Notice},
    notices, orgs,
    prelude::*,
};

const DAYS_AHEAD: [i64; 4] = [1, 7, 14, 30];

record! {
    /// Shared by all of a tenant's monitors that meet the same certificate.
    struct Warning in "expiry_warnings" of Tenant {
        subject: String,
        days: i64,
        expires_at: Time,
    }
}

/// The warning, in days ahead, that this monitor has yet to see to.
pub(super) fn warning_due(state: &State, rules: &Rules, now: Time) -> Option<i64> {
    let left =
        state.expiry.as_ref().filter(|expiry| rules.warns && expiry.expires_at > now)?.expires_at.since(now);
    let nearest = DAYS_AHEAD.into_iter().find(|ahead| left <= days(*ahead as u64))?;
    // A target that shows a new certificate at every check must not fill people's mail.
    let has_rested = state.warned_at.is_none_or(|last| now.since(last) >= clock::HOUR * 12);
    (has_rested && state.warned_days.is_none_or(|warned| nearest < warned)).then_some(nearest)
}

pub(super) async fn warn(change: &mut Change, monitor: &Monitor, state: &mut State) -> Result {
    let due = warning_due(state, &Rules::of(monitor), change.now);
    let Some((ahead, Stored(expiry))) = due.zip(state.expiry.clone()) else { return Ok(()) };
    state.warned_days = due;
    let subject = format!("{} {} {}", expiry.kind.as_str(), expiry.name, expiry.expires_at.0);
    if change.find::<Warning>(&subject).await?.is_some_and(|given| given.days <= ahead) {
        return Ok(());
    }
    state.warned_at = Some(change.now);
    let warning = Warning { subject, days: ahead, expires_at: expiry.expires_at };
    change.upsert_all(&["organization_id", "subject"], &[warning]).await?;

    let organization = orgs::current(change).await?;
    let (what, consequence) = match expiry.kind {
        ExpiryKind::Certificate => {
            ("The certificate of", "After that, browsers and clients will refuse to connect.")
        }
        ExpiryKind::Domain => ("The domain", "After that, its sites and its mail can stop working."),
    };
    let left = match (expiry.expires_at.since(change.now).as_secs_f64() / 86_400.0).round() as i64 {
        count if ahead > 1 && count > 1 => format!("{count} days"),
        _ => clock::spell(expiry.expires_at.since(change.now)),
    };
    let notice = Notice {
        label: Some(("Expires soon", letters::WARNING)),
        heading: format!("{what} {} expires in {left}", expiry.name),
        text: format!("Renew it before then. {consequence}"),
        facts: vec![
            ("Expires", expiry.expires_at.label(&clock::zone(&organization.time_zone))),
            ("Monitor", monitor.name.clone()),
        ],
        button: (
            "Open the monitor",
            organization.console_url(&change.app, &format!("/monitors/{}", monitor.id)),
        ),
        ..Default::default()
    };
    let data = json!({ "id": monitor.id, "name": monitor.name, "expiry": expiry });
    notices::tell_staff(change, notice, "monitor.expiring", data).await
}

pub async fn prune(app: &App) -> Result {
    app.db.prune::<Across<Warning>>(&["organization_id", "subject"], col("expires_at").lt(app.now())).await
}
