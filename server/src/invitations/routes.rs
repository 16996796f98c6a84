//! `/invitations`, and the two routes that the invited person calls.

use super::{Invitation, InvitationView, NewInvitation};
use crate::{
    accounts::{self, TokenForm},
    http::{Caller, ClientIp, handler::*},
    members::{self, Belonging, Role},
    orgs,
};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_invitations, create_invitation))
        .routes(routes!(get_invitation, update_invitation, delete_invitation))
        .routes(routes!(preview_invitation))
        .routes(routes!(accept_invitation))
}

/// List invitations that have not been accepted
#[utoipa::path(get, path = "/invitations", tag = "invitations", params(Paging), responses((status = 200, body = List<InvitationView>)))]
async fn list_invitations(
    access: Access<Manage>,
    Query(paging): Query<Paging>,
) -> Result<Json<List<InvitationView>>> {
    let invitations: List<Invitation> = paging.oldest_first(&mut access.read(), Invitation::select()).await?;
    Ok(Json(invitations.map(InvitationView::from)))
}

/// Invite someone by mail, or again
#[utoipa::path(post, path = "/invitations", tag = "invitations", request_body = NewInvitation, responses((status = 201, body = InvitationView)))]
async fn create_invitation(
    access: Access<Manage>,
    Json(new): Json<NewInvitation>,
) -> Result<Created<InvitationView>> {
    access.app.limits.invite.spend(access.person()?.id)?;
    let mut change = access.change().await?;
    let invitation = super::create(&mut change, &access.belonging, new).await?;
    change.commit().await?;
    Ok(Created(invitation))
}

/// Get an invitation
#[utoipa::path(get, path = "/invitations/{id}", tag = "invitations", responses((status = 200, body = InvitationView)))]
async fn get_invitation(
    access: Access<Manage>,
    Path(id): Path<InvitationId>,
) -> Result<Json<InvitationView>> {
    Ok(Json(access.read().get::<Invitation>(id).await?.into()))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct InvitationPatch {
    role: Role,
}

/// Change the role that an invitation gives
#[utoipa::path(patch, path = "/invitations/{id}", tag = "invitations", request_body = InvitationPatch, responses((status = 200, body = InvitationView)))]
async fn update_invitation(
    access: Access<Manage>,
    Path(id): Path<InvitationId>,
    Json(patch): Json<InvitationPatch>,
) -> Result<Json<InvitationView>> {
    let mut change = access.change().await?;
    let invitation =
        Invitation { role: patch.role, member_id: access.belonging.member_id, ..change.get(id).await? };
    access.belonging.role.must_be(patch.role)?;
    change.save(&invitation).await?;
    change.audit("updated", &invitation).await?;
    change.commit().await?;
    Ok(Json(invitation.into()))
}

/// Withdraw an invitation
#[utoipa::path(delete, path = "/invitations/{id}", tag = "invitations", responses((status = 204)))]
async fn delete_invitation(access: Access<Manage>, Path(id): Path<InvitationId>) -> Result<StatusCode> {
    let mut change = access.change().await?;
    let invitation: Invitation = change.get(id).await?;
    change.delete::<Invitation>(id).await?;
    change.audit("deleted", &invitation).await?;
    change.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Serialize, ToSchema)]
struct InvitationPreview {
    organization: String,
    email: String,
    role: Role,
    invited_by: String,
    /// True: sign in and accept. False: register with `invitation_token`.
    has_account: bool,
}

/// See what an invitation's token is for, without using it
#[utoipa::path(post, path = "/auth/invitation", tag = "auth", security(()), request_body = TokenForm, responses((status = 200, body = InvitationPreview)))]
async fn preview_invitation(
    State(app): State<App>,
    ip: ClientIp,
    Json(form): Json<TokenForm>,
) -> Result<Json<InvitationPreview>> {
    app.limits.public.spend(ip.0)?;
    let Across { row: Invitation { email, role, invited_by, .. }, scope } =
        super::by_token(&mut app.db.read(), &form.token, app.now()).await?;
    let organization = orgs::current(&mut app.db.read().scoped(scope)).await?.name;
    let has_account = accounts::by_email(&mut app.db.read(), &email).await?.is_some();
    Ok(Json(InvitationPreview { organization, email, role, invited_by, has_account }))
}

/// Accept an invitation that was sent to the caller's address
#[utoipa::path(post, path = "/invitations/accept", tag = "invitations", request_body = TokenForm, responses((status = 200, body = Belonging)))]
async fn accept_invitation(
    State(app): State<App>,
    caller: Caller,
    Json(form): Json<TokenForm>,
) -> Result<Json<Belonging>> {
    let change = super::accept(&app, app.db.write().await?, &form.token, &caller.user).await?;
    Ok(Json(members::commit_joining(change, caller.user.id).await?))
}
