//! `/settings`: the organization's own fields.

use super::{Organization, SettingsPatch};
use crate::{db::Lock, http::handler::*, mail::MailDelivery};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(get_settings, update_settings))
}

#[derive(Serialize, ToSchema)]
struct Settings {
    #[serde(flatten)]
    organization: Organization,
    mail_delivery: MailDelivery,
}

/// Get the organization's settings
#[utoipa::path(get, path = "/settings", tag = "settings", responses((status = 200, body = Settings)))]
async fn get_settings(access: Access) -> Result<Json<Settings>> {
    let organization = super::current(&mut access.read()).await?;
    Ok(Json(Settings { organization, mail_delivery: access.app.mailer.delivery() }))
}

/// Change the organization's settings
#[utoipa::path(patch, path = "/settings", tag = "settings", request_body = SettingsPatch,
    responses((status = 200, body = Settings)))]
async fn update_settings(access: Access, Json(patch): Json<SettingsPatch>) -> Result<Json<Settings>> {
    let mut db = access.app.db.write().await?;
    db.lock(Lock::Directory).await?;
    let mut change = Change::within(&access.app, db, access.scope(), Some(access.actor())).await?;
    let organization = super::update(&mut change, patch).await?;
    change.commit().await?;
    Ok(Json(Settings { organization, mail_delivery: access.app.mailer.delivery() }))
}
