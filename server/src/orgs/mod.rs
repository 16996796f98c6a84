//! Organizations, which are the tenants, and who belongs to them.

mod routes;
mod store;

pub use self::{
    routes::routes,
    store::{belongings, by_slug, last_event, lock, set_last_event},
};
use crate::{
    accounts::{self, User},
    pages,
    prelude::*,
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
        /// Whether every member is mailed when an incident opens and resolves.
        pub mail_members: bool,
        pub created_at: Time,
    }
}

impl Subject for Organization {
    const KIND: &str = "settings";
    const ON_PAGES: bool = true;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.id.0, &self.name)
    }
}

text_enum! {
    pub enum Role {
        Member = "member",
        Admin = "admin",
        Owner = "owner",
    }
}

record! {
    struct Membership in "memberships" of Tenant {
        id: MemberId,
        user_id: UserId,
        role: Role,
        created_at: Time,
    }
}

/// An organization that a person belongs to.
#[derive(Clone, Serialize, ToSchema, sqlx::FromRow)]
#[schema(as = OrganizationRef)]
pub struct Belonging {
    pub id: OrganizationId,
    pub slug: String,
    pub name: String,
    pub role: Role,
    #[serde(skip)]
    #[sqlx(rename = "organization_id")]
    pub scope: Scope,
}

impl Belonging {
    pub fn is_named(&self, slug_or_id: &str) -> bool {
        self.slug.eq_ignore_ascii_case(slug_or_id) || slug_or_id.parse() == Ok(self.id.0)
    }
}

pub async fn current(db: &mut Tenant) -> Result<Organization> {
    let id = db.scope().organization();
    db.shared().get(id).await
}

pub async fn members(db: &mut Tenant) -> Result<Vec<User>> {
    let memberships: Vec<Membership> = db.query(Membership::select()).await?;
    accounts::users(db.shared(), &memberships.iter().map(|membership| membership.user_id).collect::<Vec<_>>())
        .await
}

/// Creates an organization with its owner and default page. `db` must hold the directory lock.
pub async fn found(app: &App, mut db: Conn, owner: &User, name: String, time_zone: String) -> Result<Change> {
    let mut slug = String::new();
    for candidate in text::slugs_for(&name, "org") {
        slug = candidate;
        if by_slug(&mut db, &slug).await?.is_none() {
            break;
        }
    }
    let id = OrganizationId::generate();
    let organization = Organization { id, name, slug, time_zone, mail_members: true, created_at: app.now() };
    db.insert(&organization).await?;
    #[expect(clippy::disallowed_methods, reason = "the organization was created just above")]
    let mut change = Change::within(app, db, Scope::assume(id), Some(owner.actor())).await?;
    let created_at = change.now;
    change
        .insert(&Membership { id: MemberId::generate(), user_id: owner.id, role: Role::Owner, created_at })
        .await?;
    pages::create_default(&mut change, &organization.name).await?;
    Ok(change)
}

#[derive(Default, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SettingsPatch {
    pub name: Option<String>,
    /// Changing it changes the address of every page.
    pub slug: Option<String>,
    pub time_zone: Option<String>,
    pub mail_members: Option<bool>,
}

/// `change` must hold the directory lock if the slug may change.
pub async fn update(change: &mut Change, patch: SettingsPatch) -> Result<Organization> {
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
