//! The subscribe form. It answers the same whether or not an address is known.

use askama::Template;
use axum::{
    http::{StatusCode, request::Parts},
    response::{IntoResponse, Response},
};

use super::{SiteNotice, address::Place, form_field, lock::Lock, site::Site, visit::Visit};
use crate::{
    http::ClientIp,
    prelude::*,
    services::Service,
    subscribers::{self, Subscriber, SubscriberKind},
    text,
};

#[derive(Template)]
#[template(path = "pages/subscribe.html")]
pub struct SubscribePage {
    site: Site,
    kind: SubscriberKind,
    services: Vec<Service>,
    chosen: Vec<ServiceId>,
    typed: String,
    is_wrong: bool,
}

impl SubscribePage {
    pub fn new(site: Site, kind: SubscriberKind, services: Vec<Service>) -> Self {
        Self { site, kind, services, chosen: Vec::new(), typed: String::new(), is_wrong: false }
    }

    /// Each way's kind, name and path.
    fn ways(&self) -> [(SubscriberKind, &'static str, &'static str); 3] {
        [
            (SubscriberKind::Email, self.site.words.email.as_str(), "subscribe"),
            (SubscriberKind::Slack, "Slack", "subscribe/slack"),
            (SubscriberKind::Webhook, "Webhook", "subscribe/webhook"),
        ]
    }
}

/// The services that a form has ticked, among those offered.
pub fn ticked(form: &[u8], services: &[Service]) -> Vec<ServiceId> {
    let values: Vec<_> =
        url::form_urlencoded::parse(form).filter(|(name, _)| name == "service").map(|(_, id)| id).collect();
    services.iter().map(|service| service.id).filter(|id| values.contains(&id.to_string().into())).collect()
}

pub async fn subscribe(
    app: &App,
    ip: ClientIp,
    place: &Place,
    kind: SubscriberKind,
    request: &Parts,
    form: &[u8],
) -> Result<Response> {
    let mut visit = Visit::begin(app, place).await?.served()?;
    let member = match Lock::of(&mut visit).await?.map(|lock| lock.admit(app, request)).transpose() {
        Ok(member) => member.flatten(),
        Err(challenge) => return Ok(*challenge),
    };
    let (site, services, scope, page) =
        (visit.site().await?, visit.services().await?, visit.db.scope(), visit.page.id);
    drop(visit);
    let (words, is_mail) = (site.words, kind == SubscriberKind::Email);
    let (typed, chosen) = (form_field(form, if is_mail { "email" } else { "url" }), ticked(form, &services));
    let Ok(mut wanted) = Subscriber::requested(app, page, kind, &typed, member) else {
        let form = SubscribePage {
            chosen,
            typed: text::excerpt(&typed, 2000),
            is_wrong: true,
            ..SubscribePage::new(site, kind, services)
        };
        return Ok((StatusCode::UNPROCESSABLE_ENTITY, form.site.respond(&form)?).into_response());
    };
    app.limits.mail_by_client.spend(ip.0)?;
    wanted.service_ids.0 = chosen;
    let (sent, mut change) = (words.link_sent.with(wanted.name()), Change::begin(app, scope, None).await?);
    match subscribers::request(&mut change, wanted).await {
        // The plan and the state of its owner's account are not the visitor's business.
        Err(refusal) if refusal.status == StatusCode::FORBIDDEN => {
            return Ok((
                refusal.status,
                SiteNotice::new(&site, &words.not_taking, words.try_later.to_string()).respond()?,
            )
                .into_response());
        }
        requested => requested?,
    }
    change.commit().await?;
    SiteNotice::new(&site, if is_mail { &words.check_inbox } else { &words.check_receiver }, sent).respond()
}
