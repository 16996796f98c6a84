//! `/account`: what a person does to their own account.

use super::{
    User, confirm_password, links, sign_ins, store,
    totp::{self, RecoveryCodes, TotpSetup},
};
use crate::{
    change,
    http::{Caller, handler::*},
    text,
};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(update_account))
        .routes(routes!(delete_account))
        .routes(routes!(resend_verification))
        .routes(routes!(change_password))
        .routes(routes!(begin_totp))
        .routes(routes!(enable_totp))
        .routes(routes!(disable_totp))
        .routes(routes!(replace_recovery_codes))
        .routes(routes!(list_devices))
        .routes(routes!(revoke_device))
        .routes(routes!(report_presence))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct AccountPatch {
    display_name: String,
}

/// Change the caller's name
#[utoipa::path(patch, path = "/account", tag = "account", request_body = AccountPatch, responses((status = 200, body = User)))]
async fn update_account(
    State(app): State<App>,
    caller: Caller,
    Json(patch): Json<AccountPatch>,
) -> Result<Json<User>> {
    let user = User { display_name: text::name("display_name", &patch.display_name)?, ..caller.user };
    let mut db = app.db.write().await?;
    store::update(&mut db, user.id, vec![("display_name", user.display_name.clone().into())]).await?;
    db.commit().await?;
    Ok(Json(user))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct PasswordForm {
    password: String,
}

/// Delete the caller's account, and the organizations that have no other member
#[utoipa::path(post, path = "/account/delete", tag = "account", request_body = PasswordForm, responses((status = 204)))]
async fn delete_account(
    State(app): State<App>,
    caller: Caller,
    Json(form): Json<PasswordForm>,
) -> Result<StatusCode> {
    confirm_password(&app, &caller.user, "password", form.password).await?;
    super::delete(&app, &caller.user).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Mail the caller another link to confirm their address, unless it is confirmed
#[utoipa::path(post, path = "/account/resend-verification", tag = "account", responses((status = 204)))]
async fn resend_verification(State(app): State<App>, caller: Caller) -> Result<StatusCode> {
    if caller.user.email_verified_at.is_none() {
        app.limits.account_mail.spend(&caller.user.email)?;
        let mut db = app.db.write().await?;
        let wake = links::send_verification(&app, &mut db, &caller.user).await?;
        change::commit(&app, db, vec![wake]).await?;
    }
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct PasswordChange {
    current_password: String,
    new_password: String,
}

/// Change the caller's password, and sign their other devices out
#[utoipa::path(post, path = "/account/password", tag = "account", request_body = PasswordChange, responses((status = 204)))]
async fn change_password(
    State(app): State<App>,
    caller: Caller,
    Json(form): Json<PasswordChange>,
) -> Result<StatusCode> {
    confirm_password(&app, &caller.user, "current_password", form.current_password).await?;
    let hash = app.passwords.hash("new_password", form.new_password).await?;
    super::set_password(&app, app.db.write().await?, &caller.user, hash, Some(caller.sign_in)).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Start setting up two-factor authentication
#[utoipa::path(post, path = "/account/totp", tag = "account", request_body = PasswordForm, responses((status = 200, body = TotpSetup)))]
async fn begin_totp(
    State(app): State<App>,
    caller: Caller,
    Json(form): Json<PasswordForm>,
) -> Result<Json<TotpSetup>> {
    confirm_password(&app, &caller.user, "password", form.password).await?;
    Ok(Json(totp::begin(&app, &caller.user).await?))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct CodeForm {
    code: String,
}

/// Turn two-factor authentication on, with a first code from the app
#[utoipa::path(post, path = "/account/totp/enable", tag = "account", request_body = CodeForm, responses((status = 200, body = RecoveryCodes)))]
async fn enable_totp(
    State(app): State<App>,
    caller: Caller,
    Json(form): Json<CodeForm>,
) -> Result<Json<RecoveryCodes>> {
    app.limits.sign_in.spend(caller.user.id)?;
    Ok(Json(totp::enable(&app, &caller.user, &form.code).await?))
}

/// Turn two-factor authentication off
#[utoipa::path(post, path = "/account/totp/disable", tag = "account", request_body = PasswordForm, responses((status = 204)))]
async fn disable_totp(
    State(app): State<App>,
    caller: Caller,
    Json(form): Json<PasswordForm>,
) -> Result<StatusCode> {
    confirm_password(&app, &caller.user, "password", form.password).await?;
    totp::disable(&app, &caller.user).await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Replace the caller's recovery codes
#[utoipa::path(post, path = "/account/totp/recovery-codes", tag = "account", request_body = PasswordForm, responses((status = 200, body = RecoveryCodes)))]
async fn replace_recovery_codes(
    State(app): State<App>,
    caller: Caller,
    Json(form): Json<PasswordForm>,
) -> Result<Json<RecoveryCodes>> {
    confirm_password(&app, &caller.user, "password", form.password).await?;
    if !caller.user.totp_enabled {
        return Err(Error::conflict("Turn two-factor authentication on first."));
    }
    Ok(Json(totp::replace_recovery_codes(app.db.write().await?, &caller.user).await?))
}

#[derive(Serialize, ToSchema)]
struct Device {
    id: SignInId,
    user_agent: String,
    /// Whether it is the one that asks.
    is_current: bool,
    created_at: Time,
    /// To within the lifetime of an access token.
    last_active_at: Time,
}

/// List the caller's signed-in devices, the most recently active first
#[utoipa::path(get, path = "/account/devices", tag = "account", responses((status = 200, body = List<Device>)))]
async fn list_devices(State(app): State<App>, caller: Caller) -> Result<Json<List<Device>>> {
    Ok(Json(List::whole(store::sign_ins_of(&mut app.db.read(), caller.user.id).await?).map(|sign_in| {
        Device {
            id: sign_in.id,
            user_agent: sign_in.user_agent,
            is_current: sign_in.id == caller.sign_in,
            created_at: sign_in.created_at,
            last_active_at: sign_in.refreshed_at,
        }
    })))
}

/// Sign one of the caller's devices out
#[utoipa::path(delete, path = "/account/devices/{id}", tag = "account", responses((status = 204)))]
async fn revoke_device(
    State(app): State<App>,
    caller: Caller,
    Path(id): Path<SignInId>,
) -> Result<StatusCode> {
    sign_ins::end(&app, caller.user.id, id).await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Presence {
    is_watching: bool,
}

/// Say whether this sign-in can show pages natively
///
/// True lasts 75 seconds. While no sign-in of a person says so, their next way of contact is used at once.
#[utoipa::path(post, path = "/account/presence", tag = "account", request_body = Presence, responses((status = 204)))]
async fn report_presence(
    State(app): State<App>,
    caller: Caller,
    Json(presence): Json<Presence>,
) -> Result<StatusCode> {
    super::presence::report(&app, caller.sign_in, presence.is_watching).await.map(|()| StatusCode::NO_CONTENT)
}
