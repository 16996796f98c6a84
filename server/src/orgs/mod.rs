//! Organizations, which are the tenants.

mod routes;
mod store;

pub use self::{
    routes::routes,
    store::{all, by_slug, last_event, lock, set_last_event},
};
use crate::{
    accounts::User,
    billing, change,
    members::{self, Role},
    pages,
    plans::Allowance,
    prelude::*,
    signals::Signal,
    text,
};

record! {
    #[derive(Serialize, ToSchema)]
    pub struct Organization in "organizations" of Conn {
        pub id: OrganizationId,
        pub name: String,
        /// Its pages are under `/p/<slug>`.
        pub slug: String,
        /// The zone of times in mail to members, and of new pages.
        pub time_zone: String,
        /// Whether members are mailed about incidents that have no escalation policy.
        pub mail_members: bool,
        /// The plan in force.
        #[serde(skip)]
        pub plan: String,
        /// The fingerprint of the limits by which its items were last paused and resumed.
        #[serde(skip)]
        pub limits_applied: String,
        pub created_at: Time,
    }
}

impl Organization {
    /// The address of one of the console's screens, such as `/channels`, for this organization.
    pub fn console_url(&self, app: &App, route: &str) -> String {
        format!("{}/app/#{route}?organization={}", app.config.public_url, self.slug)
    }
}

impl Subject for Organization {
    const KIND: &str = "settings";
    const ON_PAGES: bool = true;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.id.0, &self.name)
    }
}

pub async fn current(db: &mut Tenant) -> Result<Organization> {
    let id = db.scope().organization();
    db.shared().get(id).await
}

/// An owner can invite anybody and point monitors anywhere, so closed sign-up must cover this too.
async fn ensure_may_found(app: &App, db: &mut Conn, user: &User) -> Result {
    let is_an_owner =
        members::belongings(db, user.id).await?.iter().any(|belonging| belonging.role == Role::Owner);
    if app.config.open_signup
        || user.is_operator
        || is_an_owner
        || db.count::<Organization>(true.into()).await? == 0
    {
        return Ok(());
    }
    Err(Error::forbidden("On this server, only someone who owns an organization can create another."))
}

/// Creates an organization with its owner and default page. `db` must hold the directory lock.
pub async fn found(
    app: &App,
    mut db: Conn,
    owner: &User,
    name: String,
    time_zone: Option<&str>,
) -> Result<Change> {
    let mut slug = String::new();
    for candidate in text::slugs_for(&name, "org") {
        slug = candidate;
        if by_slug(&mut db, &slug).await?.is_none() {
            break;
        }
    }
    let free = Allowance::new(app, &app.config.catalogue.free().id);
    let organization = Organization {
        id: OrganizationId::generate(),
        name,
        slug,
        time_zone: text::time_zone("time_zone", time_zone.unwrap_or("UTC"))?,
        mail_members: true,
        plan: free.plan.id.clone(),
        limits_applied: free.fingerprint(),
        created_at: app.now(),
    };
    db.insert(&organization).await?;
    #[expect(clippy::disallowed_methods, reason = "the organization was created just above")]
    let mut change = Change::within(app, db, Scope::assume(organization.id), Some(owner.actor())).await?;
    members::add(&mut change, owner.id, Role::Owner).await?;
    pages::create_default(&mut change, &organization.name).await?;
    Ok(change)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct SettingsPatch {
    name: Option<String>,
    /// Changing it changes the address of every page.
    slug: Option<String>,
    time_zone: Option<String>,
    mail_members: Option<bool>,
}

/// `change` must hold the directory lock.
async fn update(change: &mut Change, patch: SettingsPatch) -> Result<Organization> {
    let mut organization = current(change).await?;
    text::set_checked(&mut organization.name, "name", patch.name, text::name)?;
    text::set_checked(&mut organization.slug, "slug", patch.slug, text::slug)?;
    text::set_checked(&mut organization.time_zone, "time_zone", patch.time_zone, text::time_zone)?;
    text::set(&mut organization.mail_members, patch.mail_members);
    if by_slug(change.shared(), &organization.slug).await?.is_some_and(|other| other.id != organization.id) {
        return Err(Error::taken("slug", "Another organization has this slug."));
    }
    change.shared().save(&organization).await?;
    change.changed("updated", &organization).await?;
    Ok(organization)
}

/// Deletes an organization with all that it has. Its subscription ends first, so nobody pays for nothing.
pub async fn delete(app: &App, scope: Scope) -> Result {
    billing::close(app, scope).await?;
    let (mut db, id) = (app.db.write().await?, scope.organization());
    db.delete::<Organization>(id).await?;
    tracing::info!(organization = %id, "an organization was deleted");
    change::commit(app, db, vec![Signal::Stream(id), Signal::PagesWithdrawn(id)]).await
}
