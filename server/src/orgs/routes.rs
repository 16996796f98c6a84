//! `/organizations`, and `/settings`, which is the request's own organization.

use super::{Organization, SettingsPatch};
use crate::{
    db::Lock,
    http::{Caller, Needs, handler::*},
    mail::MailDelivery,
    members::{self, Belonging},
    text,
};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(get_settings, update_settings))
        .routes(routes!(list_organizations, create_organization))
        .routes(routes!(get_organization, update_organization, delete_organization))
        .routes(routes!(transfer_organization))
}

#[derive(Serialize, ToSchema)]
struct Settings {
    #[serde(flatten)]
    organization: Organization,
    mail_delivery: MailDelivery,
}

/// Get the organization's settings
#[utoipa::path(get, path = "/settings", tag = "settings", responses((status = 200, body = Settings)))]
async fn get_settings(access: Access<Belong>) -> Result<Json<Settings>> {
    let organization = super::current(&mut access.read()).await?;
    Ok(Json(Settings { organization, mail_delivery: access.app.mailer.delivery() }))
}

/// Change the organization's settings
#[utoipa::path(patch, path = "/settings", tag = "settings", request_body = SettingsPatch, responses((status = 200, body = Settings)))]
async fn update_settings(
    access: Access<Configure>,
    Json(patch): Json<SettingsPatch>,
) -> Result<Json<Settings>> {
    Ok(Json(Settings {
        organization: apply(&access, patch).await?,
        mail_delivery: access.app.mailer.delivery(),
    }))
}

async fn apply<N: Needs>(access: &Access<N>, patch: SettingsPatch) -> Result<Organization> {
    let mut db = access.app.db.write().await?;
    db.lock(Lock::Directory).await?;
    let mut change = Change::within(&access.app, db, access.scope(), Some(access.actor())).await?;
    let organization = super::update(&mut change, patch).await?;
    change.commit().await?;
    Ok(organization)
}

/// List the caller's organizations
#[utoipa::path(get, path = "/organizations", tag = "organizations", responses((status = 200, body = List<Belonging>)))]
async fn list_organizations(State(app): State<App>, caller: Caller) -> Result<Json<List<Belonging>>> {
    Ok(Json(List::whole(members::belongings(&mut app.db.read(), caller.user.id).await?)))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewOrganization {
    name: String,
    /// Defaults to UTC.
    time_zone: Option<String>,
}

/// Create another organization, with the caller as its owner
#[utoipa::path(post, path = "/organizations", tag = "organizations", request_body = NewOrganization, responses((status = 201, body = Belonging)))]
async fn create_organization(
    State(app): State<App>,
    caller: Caller,
    Json(new): Json<NewOrganization>,
) -> Result<Created<Belonging>> {
    let name = text::name("name", &new.name)?;
    app.limits.register.spend(caller.user.id)?;
    let mut db = app.db.write().await?;
    db.lock(Lock::Directory).await?;
    super::ensure_may_found(&app, &mut db, &caller.user).await?;
    let change = super::found(&app, db, &caller.user, name, new.time_zone.as_deref()).await?;
    Ok(Created(members::commit_joining(change, caller.user.id).await?))
}

/// Get one of the caller's organizations
#[utoipa::path(get, path = "/organizations/{id}", tag = "organizations", responses((status = 200, body = Belonging)))]
async fn get_organization(
    State(app): State<App>,
    caller: Caller,
    Path(id): Path<OrganizationId>,
) -> Result<Json<Belonging>> {
    Ok(Json(Access::<Belong>::to(&app, caller, id).await?.belonging))
}

/// Change an organization, as `PATCH /settings` does
#[utoipa::path(patch, path = "/organizations/{id}", tag = "organizations", request_body = SettingsPatch, responses((status = 200, body = Belonging)))]
async fn update_organization(
    State(app): State<App>,
    caller: Caller,
    Path(id): Path<OrganizationId>,
    Json(patch): Json<SettingsPatch>,
) -> Result<Json<Belonging>> {
    let access = Access::<Configure>::to(&app, caller, id).await?;
    let Organization { name, slug, .. } = apply(&access, patch).await?;
    Ok(Json(Belonging { name, slug, ..access.belonging }))
}

/// Delete an organization with everything in it, and end its subscription at once
#[utoipa::path(delete, path = "/organizations/{id}", tag = "organizations", responses((status = 204)))]
async fn delete_organization(
    State(app): State<App>,
    caller: Caller,
    Path(id): Path<OrganizationId>,
) -> Result<StatusCode> {
    super::delete(&app, Access::<Own>::to(&app, caller, id).await?.scope()).await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Transfer {
    member_id: MemberId,
}

/// Make another member an owner, and the caller an admin
#[utoipa::path(post, path = "/organizations/{id}/transfer", tag = "organizations", request_body = Transfer, responses((status = 204)))]
async fn transfer_organization(
    State(app): State<App>,
    caller: Caller,
    Path(id): Path<OrganizationId>,
    Json(to): Json<Transfer>,
) -> Result<StatusCode> {
    let access = Access::<Own>::to(&app, caller, id).await?;
    let mut change = access.change().await?;
    members::transfer(&mut change, access.belonging.member_id, to.member_id).await?;
    change.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}
