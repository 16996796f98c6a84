//! The pages behind the links that subscribers are sent. A GET changes nothing: scanners open every link.

use askama::Template;
use axum::{
    body::Bytes,
    extract::State,
    http::StatusCode,
    response::{IntoResponse, Response},
};

use super::{ErrorPage, Notice, SiteNotice, html, site::Site, subscription, visit::Visit};
use crate::{
    http::{ClientIp, Path},
    prelude::*,
    services::Service,
    subscribers::{self, LinkAction, Subscriber, SubscriberPatch},
};

type Link = (LinkAction, SubscriberId, String);

#[derive(Template)]
#[template(path = "pages/preferences.html")]
struct Preferences<'a> {
    site: &'a Site,
    address: &'a str,
    services: &'a [Service],
    chosen: &'a [ServiceId],
    unsubscribe_url: String,
}

struct Opened {
    subscriber: Subscriber,
    scope: Scope,
    site: Site,
    services: Vec<Service>,
}

async fn open(app: &App, (action, id, signature): &Link) -> Result<Option<Opened>> {
    let Some(Across { row: subscriber, scope }) = subscribers::by_link(app, *action, *id, signature).await?
    else {
        return Ok(None);
    };
    let mut db = app.db.read().scoped(scope);
    let page = db.get(subscriber.status_page_id).await?;
    let mut visit = Visit::of(app, db, page).await?;
    if *action == LinkAction::Preferences && !visit.page.is_served() {
        return Ok(None);
    }
    let site = if visit.page.is_locked() || !visit.page.is_served() {
        visit.plain_site()
    } else {
        visit.site().await?
    };
    Ok(Some(Opened { subscriber, scope, site, services: visit.services().await? }))
}

impl Opened {
    fn names(&self, phrase: &crate::words::Phrase) -> String {
        phrase.fill(&[("address", &self.subscriber.name()), ("page", &self.site.title)])
    }
}

pub async fn offer(
    State(app): State<App>,
    ip: ClientIp,
    link: Result<Path<Link>>,
) -> Result<Response, ErrorPage> {
    let Path(link) = link?;
    app.limits.public.spend(ip.0)?;
    let Some(opened) = open(&app, &link).await? else { return Ok(dead_link(link.0)) };
    let (Opened { subscriber, site, services, .. }, words) = (&opened, opened.site.words);
    let (heading, text, button) = match link.0 {
        LinkAction::Confirm => (&words.confirm_heading, &words.confirm_text, &words.confirm_button),
        LinkAction::Unsubscribe => (&words.unsubscribe, &words.unsubscribe_text, &words.unsubscribe),
        LinkAction::Preferences => {
            let unsubscribe_url = subscriber.link(&app, LinkAction::Unsubscribe);
            return Ok(site.respond(&Preferences {
                site,
                address: subscriber.name(),
                services,
                chosen: &subscriber.service_ids,
                unsubscribe_url,
            })?);
        }
    };
    Ok(SiteNotice { button: Some(button), ..SiteNotice::new(site, heading, opened.names(text)) }.respond()?)
}

/// Only preferences read the body, so a mail client's one-click request works in any encoding.
pub async fn follow(
    State(app): State<App>,
    ip: ClientIp,
    link: Result<Path<Link>>,
    form: Bytes,
) -> Result<Response, ErrorPage> {
    let Path(link) = link?;
    let opened = open(&app, &link).await?;
    // A mail provider unsubscribes many people from few addresses, and none of them may be turned away.
    if opened.is_none() || link.0 != LinkAction::Unsubscribe {
        app.limits.public.spend(ip.0)?;
    }
    let Some(opened) = opened else { return Ok(dead_link(link.0)) };
    let (mut change, id, words) =
        (Change::begin(&app, opened.scope, None).await?, opened.subscriber.id, opened.site.words);
    let (heading, text) = match link.0 {
        LinkAction::Confirm => subscribers::confirm(&mut change, id)
            .await
            .map(|_| (&words.subscribed, &words.subscribed_text))?,
        LinkAction::Unsubscribe => subscribers::delete(&mut change, id)
            .await
            .map(|()| (&words.unsubscribed, &words.unsubscribe_text))?,
        LinkAction::Preferences => {
            let patch = SubscriberPatch {
                service_ids: Some(subscription::ticked(&form, &opened.services)),
                ..Default::default()
            };
            subscribers::update(&mut change, id, patch)
                .await
                .map(|_| (&words.saved, &words.subscribed_text))?
        }
    };
    change.commit().await?;
    Ok(SiteNotice::new(&opened.site, heading, opened.names(text)).respond()?)
}

fn dead_link(action: LinkAction) -> Response {
    let text = match action {
        LinkAction::Confirm => "It may have expired. Subscribe again on the status page to get a new one.",
        _ => {
            "You have probably unsubscribed already. If updates keep coming, use the link in the newest one."
        }
    };
    let notice =
        Notice { heading: "This link no longer works".into(), text: text.into(), ..Notice::default() };
    (StatusCode::NOT_FOUND, html(&notice)).into_response()
}
