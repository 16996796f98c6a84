//! `/contact`: the caller's own ways of being paged in one organization.

use super::{Contact, ContactPatch, Rule};
use crate::{accounts::presence, http::handler::*};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(get_contact, update_contact)).routes(routes!(reset_calendar))
}

#[derive(Serialize, ToSchema)]
#[schema(as = Contact)]
struct ContactView {
    rules: Vec<Rule>,
    phone: Option<String>,
    /// The ntfy server, once push is set up.
    push_host: Option<String>,
    /// Whether this server can send SMS at all.
    can_sms: bool,
    is_desktop_connected: bool,
    /// The caller's shifts, for a calendar program. Whoever has the address can read them.
    calendar_url: String,
}

async fn view(access: &Access, contact: Contact) -> Result<Json<ContactView>> {
    let app = &access.app;
    Ok(Json(ContactView {
        push_host: contact.push(app).ok().flatten().map(|target| target.host()),
        can_sms: app.config.twilio.is_some(),
        is_desktop_connected: presence::is_watching(&mut app.db.read(), access.person()?.id, app.now())
            .await?,
        calendar_url: contact.calendar_url(app),
        rules: contact.rules.0,
        phone: contact.phone,
    }))
}

/// Get how the caller is paged
#[utoipa::path(get, path = "/contact", tag = "on-call", responses((status = 200, body = ContactView)))]
async fn get_contact(access: Access) -> Result<Json<ContactView>> {
    view(&access, Contact::of(&mut access.read(), access.member()?).await?).await
}

/// Change how the caller is paged
#[utoipa::path(patch, path = "/contact", tag = "on-call", request_body = ContactPatch, responses((status = 200, body = ContactView)))]
async fn update_contact(access: Access, Json(patch): Json<ContactPatch>) -> Result<Json<ContactView>> {
    let member = access.member()?;
    view(&access, access.commit(async |change| super::update(change, member, patch).await).await?).await
}

/// Give the caller's calendar a new address, and end the old one
#[utoipa::path(post, path = "/contact/reset-calendar", tag = "on-call", responses((status = 200, body = ContactView)))]
async fn reset_calendar(access: Access) -> Result<Json<ContactView>> {
    let member = access.member()?;
    let reset = access.commit(async |change| {
        let mut contact = Contact::of(change, member).await?;
        contact.calendar_generation += 1;
        change.put(&contact).await.map(|()| contact)
    });
    view(&access, reset.await?).await
}
