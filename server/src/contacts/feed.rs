//! A member's own shifts as a calendar feed, at a secret address.

use axum::{Router, extract::State, http::header, response::IntoResponse, routing::get};

use super::Contact;
use crate::{
    calendar::{self, Event},
    clock::days,
    http::{ClientIp, Path},
    members::Membership,
    orgs,
    prelude::*,
    schedules::{Roster, Schedule},
};

pub fn feed_routes() -> Router<App> {
    Router::new().route("/calendar/{member}/{signature}/on-call.ics", get(show_shifts))
}

impl Contact {
    fn claim(&self) -> String {
        format!("calendar {} {}", self.member_id, self.calendar_generation)
    }

    pub(super) fn calendar_url(&self, app: &App) -> String {
        format!(
            "{}/calendar/{}/{}/on-call.ics",
            app.config.public_url,
            self.member_id,
            app.secrets.sign(&self.claim())
        )
    }
}

async fn show_shifts(
    State(app): State<App>,
    ip: ClientIp,
    Path((member, signature)): Path<(MemberId, String)>,
) -> Result<impl IntoResponse> {
    app.limits.public.spend(ip.0)?;
    let (missing, now) = (|| Error::not_found("calendar"), app.now());
    let scope = app.db.read().find::<Across<Membership>>(member).await?.ok_or_else(missing)?.scope;
    let mut db = app.db.snapshot().await?.scoped(scope);
    if !app.secrets.verify(&Contact::of(&mut db, member).await?.claim(), &signature) {
        return Err(missing());
    }
    let (organization, mut events) = (orgs::current(&mut db).await?, Vec::new());
    for schedule in db.query::<Schedule>(Schedule::select()).await? {
        let roster = Roster::load(&mut db, schedule, now).await?;
        let Schedule { id, name, .. } = &roster.schedule;
        let own = roster
            .shifts(now - days(30)..now + days(92))
            .into_iter()
            .filter(|shift| shift.member_id == Some(member));
        events.extend(own.map(|shift| Event {
            uid: format!("{id}-{}@belfry", shift.starts_at.seconds()),
            title: format!("On call: {name}"),
            description: organization.name.clone(),
            url: organization.console_url(&app, &format!("/schedules/{id}")),
            starts_at: shift.starts_at,
            ends_at: shift.ends_at,
            updated_at: now,
        }));
    }
    let headers =
        [(header::CONTENT_TYPE, calendar::CONTENT_TYPE), (header::CACHE_CONTROL, "private, no-cache")];
    Ok((headers, calendar::write(&format!("On call at {}", organization.name), &events)))
}
