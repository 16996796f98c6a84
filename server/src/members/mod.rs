//! Who belongs to an organization, and in which role.

mod routes;
mod store;

use axum::http::StatusCode;

pub use self::{
    routes::routes,
    store::{belonging_of, belongings, belongings_in},
};
use crate::{
    accounts::{self, User},
    mail::letters::Notice,
    outbox::{self, Job},
    plans::Quota,
    prelude::*,
};

text_enum! {
    /// Each role can do all that the one before it can.
    pub enum Role {
        /// Sees everything that is monitored, and handles incidents.
        Member = "member",
        /// Configures, invites and manages billing.
        Admin = "admin",
        /// Transfers and deletes the organization, and appoints other owners.
        Owner = "owner",
    }
}

impl Role {
    pub fn must_be(self, needed: Role) -> Result {
        match needed {
            _ if self >= needed => Ok(()),
            Role::Owner => Err(Error::forbidden("Only an owner of the organization can do this.")),
            _ => Err(Error::forbidden("Only an admin or an owner of the organization can do this.")),
        }
    }
}

record! {
    pub struct Membership in "memberships" of Tenant {
        pub id: MemberId,
        pub user_id: UserId,
        pub role: Role,
        paused_reason: Option<String>,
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
    /// The caller's id in `/members`.
    pub member_id: MemberId,
    /// Set when the plan has no room for the caller, who can then only leave, or pay if an admin.
    pub paused_reason: Option<String>,
    #[serde(skip)]
    pub plan: String,
    #[serde(skip)]
    #[sqlx(rename = "organization_id")]
    pub scope: Scope,
}

impl Belonging {
    pub fn is_named(&self, slug_or_id: &str) -> bool {
        self.slug.eq_ignore_ascii_case(slug_or_id) || slug_or_id.parse() == Ok(self.id.0)
    }
}

#[derive(Clone, Serialize, ToSchema)]
pub struct Member {
    pub id: MemberId,
    pub user_id: UserId,
    pub email: String,
    pub display_name: String,
    pub role: Role,
    pub totp_enabled: bool,
    /// Set when the plan has no room for them: they have no access and get no alerts.
    pub paused_reason: Option<String>,
    pub created_at: Time,
    #[serde(skip)]
    pub is_verified: bool,
}

impl Subject for Member {
    const KIND: &str = "member";
    // Pages that are for members know who those are.
    const ON_PAGES: bool = true;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.id.0, &self.email)
    }
}

async fn views(db: &mut Tenant, memberships: Vec<Membership>) -> Result<Vec<Member>> {
    let users = accounts::users(
        db.shared(),
        &Vec::from_iter(memberships.iter().map(|membership| membership.user_id)),
    )
    .await?;
    let view = |Membership { id, user_id, role, paused_reason, created_at }| {
        let User { email, display_name, totp_enabled, email_verified_at, .. } = users.get(&user_id)?.clone();
        Some(Member {
            id,
            user_id,
            email,
            display_name,
            role,
            totp_enabled,
            paused_reason,
            created_at,
            is_verified: email_verified_at.is_some(),
        })
    };
    Ok(memberships.into_iter().filter_map(view).collect())
}

pub async fn all(db: &mut Tenant) -> Result<Vec<Member>> {
    let memberships = store::all(db).await?;
    views(db, memberships).await
}

/// Those whom the plan has room for.
pub async fn active(db: &mut Tenant) -> Result<Vec<Member>> {
    Ok(all(db).await?.into_iter().filter(|member| member.paused_reason.is_none()).collect())
}

/// Whether a member may be sent tenants' text. An address that nobody has confirmed may be a stranger's.
pub fn may_mail(app: &App, member: &Member) -> bool {
    !app.config.is_hosted() || member.is_verified || app.limits.unverified_alerts.spend(&member.email).is_ok()
}

/// Mails every admin and owner about something that only they can mend.
pub async fn tell_admins(change: &mut Change, notice: Notice) -> Result {
    let (mail, mut admins) = (notice.mail()?, all(change).await?);
    admins.retain(|member| member.role >= Role::Admin && may_mail(&change.app, member));
    outbox::enqueue(
        change,
        None,
        admins.into_iter().map(|admin| Job::Mail { to: admin.email, mail: mail.clone() }).collect(),
    )
    .await
}

async fn one(db: &mut Tenant, id: MemberId) -> Result<Member> {
    let memberships = Vec::from_iter(db.find(id).await?);
    views(db, memberships).await?.pop().ok_or_else(|| Error::not_found("member"))
}

/// In hosted mode, an organization can make us mail outsiders only once an owner has proven their address.
pub async fn ensure_may_mail_others(change: &mut Change) -> Result {
    if !change.app.config.is_hosted()
        || all(change).await?.iter().any(|member| member.role == Role::Owner && member.is_verified)
    {
        return Ok(());
    }
    Err(Error::unverified())
}

pub async fn add(change: &mut Change, user: UserId, role: Role) -> Result {
    let members = store::all(change).await?;
    if members.iter().any(|member| member.user_id == user) {
        return Err(Error::conflict("You are a member of this organization already."));
    }
    change.plan().room(Quota::Members, members.len() as i64)?;
    let membership = Membership {
        id: MemberId::generate(),
        user_id: user,
        role,
        paused_reason: None,
        created_at: change.now,
    };
    change.insert(&membership).await?;
    let member = one(change, membership.id).await?;
    change.changed("joined", &member).await
}

/// The role that the acting member has now, inside the lock. They may have lost it since the request began.
async fn present_role(change: &mut Change, acting: MemberId) -> Result<Role> {
    Ok(one(change, acting).await?.role)
}

async fn set_role(change: &mut Change, acting: MemberId, id: MemberId, role: Role) -> Result<Member> {
    let member = one(change, id).await?;
    present_role(change, acting).await?.must_be(Role::Admin.max(role).max(member.role))?;
    if role != Role::Owner {
        ensure_not_last_owner(change, &member).await?;
    }
    store::set_role(change, id, role).await?;
    apply_plan(change).await?;
    let member = one(change, id).await?;
    change.changed(&format!("made_{}", role.as_str()), &member).await?;
    Ok(member)
}

/// Makes `id` an owner and the acting owner an admin.
pub async fn transfer(change: &mut Change, acting: MemberId, id: MemberId) -> Result {
    if id == acting {
        return Err(Error::invalid("member_id", "Choose another member."));
    }
    set_role(change, acting, id, Role::Owner).await.map_err(|error| error.about("member_id"))?;
    set_role(change, acting, acting, Role::Admin).await.map(drop)
}

/// Removes a member with their API keys and invitations. Anyone may remove themselves.
pub async fn remove(change: &mut Change, acting: MemberId, id: MemberId) -> Result {
    let member = one(change, id).await?;
    if id != acting {
        present_role(change, acting).await?.must_be(Role::Admin.max(member.role))?;
    }
    ensure_not_last_owner(change, &member).await?;
    change.delete::<Membership>(id).await?;
    change.withdraw_pages();
    apply_plan(change).await?;
    change.deleted(&member).await
}

async fn ensure_not_last_owner(db: &mut Tenant, member: &Member) -> Result {
    if store::all(db).await?.iter().any(|other| other.id != member.id && other.role == Role::Owner) {
        return Ok(());
    }
    let detail =
        "An organization needs an owner. Make someone else an owner first, or delete the organization.";
    Err(Error::new(StatusCode::CONFLICT, "last_owner", detail))
}

/// Owners keep their places first, and then the longest-standing members.
pub async fn apply_plan(change: &mut Change) -> Result {
    let mut memberships = store::all(change).await?;
    memberships.sort_by_key(|membership| membership.role != Role::Owner);
    for (rank, mut membership) in memberships.into_iter().enumerate() {
        let reason = change.plan().pause_reason(Quota::Members, rank);
        if std::mem::replace(&mut membership.paused_reason, reason) != membership.paused_reason {
            change.save(&membership).await?;
        }
    }
    Ok(())
}

/// Commits a change in which `user` joined its organization, and returns their place in it.
pub async fn commit_joining(mut change: Change, user: UserId) -> Result<Belonging> {
    let scope = change.scope();
    let joined =
        belongings(change.shared(), user).await?.into_iter().find(|belonging| belonging.scope == scope);
    change.commit().await?;
    joined.ok_or_else(|| Error::not_found("member"))
}
