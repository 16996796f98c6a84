//! The subscribe form, and the links in subscribers' mail. A GET changes nothing: scanners open every link.

use axum::{
    extract::State,
    http::{StatusCode, request::Parts},
    response::{IntoResponse, Response},
};

use super::{
    ErrorPage, Notice,
    address::Address,
    form_field, html,
    lock::Lock,
    render,
    views::{Site, SubscribePage},
};
use crate::{
    http::{ClientIp, Path},
    orgs,
    pages::Page,
    prelude::*,
    subscribers::{self, LinkAction, Subscriber},
    text,
};

pub async fn subscribe(
    app: &App,
    ip: ClientIp,
    address: &Address,
    request: &Parts,
    form: &[u8],
) -> Result<Response> {
    let (scope, organization, page) = render::public_page(app, address).await?;
    if let Some(challenge) = Lock::of(&organization, &page)
        .and_then(|lock| lock.challenge(app, &request.headers, request.uri.path()))
    {
        return Ok(challenge);
    }
    let site = Site::new(&organization, &page);
    let typed = form_field(form, "email");
    let email = match text::email("email", &typed) {
        Ok(email) => email,
        Err(mut error) => {
            let form = SubscribePage {
                site,
                email: text::excerpt(&typed, 300),
                error: error.fields.pop().map(|field| field.message).unwrap_or_default(),
            };
            return Ok((error.status, html(&form)).into_response());
        }
    };
    app.limits.mail_by_client.spend(ip.0)?;
    let mut change = Change::begin(app, scope, None).await?;
    match subscribers::request(&mut change, page.id, &email).await {
        // The plan and the state of its owner's account are not the visitor's business.
        Err(refusal) if refusal.status == StatusCode::FORBIDDEN => {
            let (heading, text) =
                ("This page is not taking new subscribers".into(), "Please try again another day.".into());
            return Ok((
                refusal.status,
                html(&Notice { site: Some(site), heading, text, ..Notice::default() }),
            )
                .into_response());
        }
        requested => requested?,
    }
    change.commit().await?;
    let text = format!(
        "If {email} is not subscribed yet, we have sent it a link. Follow the link to start getting updates."
    );
    Ok(html(&Notice { site: Some(site), heading: "Check your inbox".into(), text, ..Notice::default() }))
}

type Link = (LinkAction, SubscriberId, String);

pub async fn offer_link(
    State(app): State<App>,
    ip: ClientIp,
    link: Result<Path<Link>>,
) -> Result<Response, ErrorPage> {
    let Path(link) = link?;
    app.limits.public.spend(ip.0)?;
    let Some((subscriber, site)) = open(&app, &link).await? else { return Ok(dead_link(link.0)) };
    let (email, title) = (&subscriber.row.email, &site.title);
    let (heading, text, button) = match link.0 {
        LinkAction::Confirm => (
            "Confirm your subscription",
            format!("{email} will get a mail whenever {title} reports or updates an incident."),
            "Confirm subscription",
        ),
        LinkAction::Unsubscribe => {
            ("Unsubscribe", format!("{email} will get no more updates from {title}."), "Unsubscribe")
        }
    };
    Ok(html(&Notice {
        site: Some(site),
        heading: heading.into(),
        text,
        button: Some(button),
        ..Notice::default()
    }))
}

/// The body is not read, so a mail client's one-click request works in any encoding.
pub async fn follow_link(
    State(app): State<App>,
    ip: ClientIp,
    link: Result<Path<Link>>,
) -> Result<Response, ErrorPage> {
    let Path(link) = link?;
    let opened = open(&app, &link).await?;
    // A mail provider unsubscribes many people from few addresses, and none of them may be turned away.
    if opened.is_none() || link.0 != LinkAction::Unsubscribe {
        app.limits.public.spend(ip.0)?;
    }
    let Some((Across { row, scope }, site)) = opened else { return Ok(dead_link(link.0)) };
    let mut change = Change::begin(&app, scope, None).await?;
    let (heading, text) = match link.0 {
        LinkAction::Confirm => {
            subscribers::confirm(&mut change, row.id).await?;
            (
                "You are subscribed",
                format!("Updates will go to {}. Each has a link to unsubscribe.", row.email),
            )
        }
        LinkAction::Unsubscribe => {
            subscribers::delete(&mut change, row.id).await?;
            ("You are unsubscribed", format!("{} will get no more updates.", row.email))
        }
    };
    change.commit().await?;
    Ok(html(&Notice { site: Some(site), heading: heading.into(), text, ..Notice::default() }))
}

async fn open(app: &App, (action, id, signature): &Link) -> Result<Option<(Across<Subscriber>, Site)>> {
    let Some(subscriber) = subscribers::by_link(app, *action, *id, signature).await? else { return Ok(None) };
    let mut db = app.db.read().scoped(subscriber.scope);
    let page: Page = db.get(subscriber.row.status_page_id).await?;
    Ok(Some((subscriber, Site::new(&orgs::current(&mut db).await?, &page))))
}

fn dead_link(action: LinkAction) -> Response {
    let text = match action {
        LinkAction::Confirm => "It may have expired. Subscribe again on the status page to get a new one.",
        LinkAction::Unsubscribe => {
            "You have probably unsubscribed already. If updates keep coming, use the link in the newest one."
        }
    };
    let notice =
        Notice { heading: "This link no longer works".into(), text: text.into(), ..Notice::default() };
    (StatusCode::NOT_FOUND, html(&notice)).into_response()
}
