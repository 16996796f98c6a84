//! Invitations to join an organization. The link in the mail is the proof, and works for one address.

mod routes;
mod store;

use std::time::Duration;

use axum::http::StatusCode;

pub use self::{routes::routes, store::count_pending};
use crate::{
    accounts::User,
    clock::days,
    mail::{MailDelivery, account_letters},
    members::{self, Belonging, Role},
    outbox,
    plans::Quota,
    prelude::*,
    secrets, text,
};

const LIFETIME: Duration = days(7);

record! {
    #[derive(Serialize, ToSchema)]
    #[schema(as = InvitationFields)]
    pub struct Invitation in "invitations" of Tenant {
        pub id: InvitationId,
        #[serde(skip)]
        member_id: MemberId,
        pub email: String,
        pub role: Role,
        #[serde(skip)]
        token_hash: String,
        pub invited_by: String,
        pub expires_at: Time,
        pub created_at: Time,
    }
}

#[derive(Serialize, ToSchema)]
#[schema(as = Invitation)]
pub struct InvitationView {
    #[serde(flatten)]
    invitation: Invitation,
    /// The link, to pass on by hand. Only in the reply that creates it, on a self-hosted server without SMTP.
    url: Option<String>,
}

impl From<Invitation> for InvitationView {
    fn from(invitation: Invitation) -> Self {
        Self { invitation, url: None }
    }
}

impl Subject for Invitation {
    const KIND: &str = "invitation";
    const ON_PAGES: bool = false;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.id.0, &self.email)
    }
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct NewInvitation {
    email: String,
    /// Defaults to `member`.
    role: Option<Role>,
}

/// Inviting an address again replaces its invitation.
async fn create(change: &mut Change, inviter: &Belonging, new: NewInvitation) -> Result<InvitationView> {
    let (app, now) = (change.app.clone(), change.now);
    let (email, role) = (text::email("email", &new.email)?, new.role.unwrap_or(Role::Member));
    inviter.role.must_be(role)?;
    let members = members::all(change).await?;
    if members.iter().any(|member| member.email == email) {
        return Err(Error::taken("email", "This person is a member already."));
    }
    store::delete_for(change, &email).await?;
    let seats = members.len() as i64 + count_pending(change, now).await?;
    change.plan().room(Quota::Members, seats)?;
    members::ensure_may_mail_others(change).await?;

    let token = secrets::random_token();
    let invitation = Invitation {
        id: InvitationId::generate(),
        member_id: inviter.member_id,
        email,
        role,
        token_hash: secrets::fingerprint(&token),
        invited_by: change.actor_name().unwrap_or_default(),
        expires_at: now + LIFETIME,
        created_at: now,
    };
    change.insert(&invitation).await?;
    change.audit("created", &invitation).await?;
    let url = format!("{}/app/#/join/{token}", app.config.public_url);
    let mail = account_letters::invitation(&invitation, &inviter.name, url.clone())?;
    let wake = outbox::post_letter(&app, change.shared(), &invitation.email, mail).await?;
    change.signal(wake);
    let is_by_hand = app.mailer.delivery() == MailDelivery::Files && !app.config.is_hosted();
    Ok(InvitationView { invitation, url: is_by_hand.then_some(url) })
}

pub async fn by_token(db: &mut Conn, token: &str, now: Time) -> Result<Across<Invitation>> {
    let invitation = store::by_hash(db, secrets::fingerprint(token.trim())).await?;
    invitation.filter(|invitation| invitation.row.expires_at > now).ok_or_else(lapsed)
}

fn lapsed() -> Error {
    Error::new(
        StatusCode::NOT_FOUND,
        "invitation_invalid",
        "This invitation has expired, been used or been withdrawn. Ask for a new one.",
    )
}

/// Makes `user` a member, within the transaction `db`.
pub async fn accept(app: &App, mut db: Conn, token: &str, user: &User) -> Result<Change> {
    let invitation = by_token(&mut db, token, app.now()).await?;
    take_up(app, db, invitation, user).await
}

/// The latest that is still open for an address.
pub async fn open_for(db: &mut Conn, email: &str, now: Time) -> Result<Option<Across<Invitation>>> {
    Ok(store::for_email(db, email)
        .await?
        .into_iter()
        .filter(|each| each.row.expires_at > now)
        .max_by_key(|each| each.row.id))
}

pub async fn take_up(
    app: &App,
    db: Conn,
    Across { row, scope }: Across<Invitation>,
    user: &User,
) -> Result<Change> {
    let mut change = Change::within(app, db, scope, Some(user.actor())).await?;
    let invitation: Invitation = change.find(row.id).await?.ok_or_else(lapsed)?;
    if invitation.email != user.email {
        let message = format!("This invitation is for {}. Use that address.", invitation.email);
        return Err(Error::forbidden(&message).at("email", message));
    }
    change.delete::<Invitation>(invitation.id).await?;
    // Whoever invited may have been demoted since, and can give no more than they have.
    let inviter =
        members::belonging_of(change.shared(), invitation.member_id).await?.pop().ok_or_else(lapsed)?;
    members::add(&mut change, user.id, invitation.role.min(inviter.role)).await?;
    crate::accounts::mark_verified(change.shared(), user.id, app.now()).await?;
    Ok(change)
}
