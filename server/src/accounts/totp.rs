//! The second factor: codes from an authenticator app (RFC 6238), and recovery codes for when it is lost.

use qrcode::{QrCode, render::svg};
use totp_rs::{Builder, Totp};

use super::{
    User,
    store::{self, OneTimeToken, Purpose},
};
use crate::{prelude::*, secrets};

const RECOVERY_CODES: usize = 10;
/// Crockford's base 32, which has no letter that looks like a digit.
const ALPHABET: &[u8; 32] = b"0123456789abcdefghjkmnpqrstvwxyz";

#[derive(Serialize, ToSchema)]
pub struct TotpSetup {
    /// In base 32, for typing into the app.
    secret: String,
    otpauth_url: String,
    /// The URL as a QR code: an SVG document.
    qr_svg: String,
}

#[derive(Serialize, ToSchema)]
pub struct RecoveryCodes {
    /// Each signs in once, in place of a code from the app. They are not shown again.
    recovery_codes: Vec<String>,
}

fn generator(user: &User, secret: Vec<u8>) -> Result<Totp> {
    let builder =
        Builder::new().with_secret(secret).with_issuer(Some("Belfry")).with_account_name(user.email.as_str());
    builder.build().map_err(Error::internal)
}

/// Makes a secret. It guards nothing until `enable` has seen a code made from it.
pub async fn begin(app: &App, user: &User) -> Result<TotpSetup> {
    // Or whoever registered an address that is not theirs could keep its owner out for good.
    if app.config.is_hosted() && user.email_verified_at.is_none() {
        return Err(Error::unverified());
    }
    let secret = secrets::random::<20>().to_vec();
    let sealed = app.secrets.seal(user.id.0, &secret)?;
    let mut db = app.db.write().await?;
    if !store::set_pending_totp(&mut db, user.id, sealed).await? {
        return Err(Error::conflict("Two-factor authentication is on already. Turn it off first."));
    }
    db.commit().await?;
    let totp = generator(user, secret)?;
    let otpauth_url = totp.to_url().map_err(Error::internal)?;
    let qr_svg = QrCode::new(&otpauth_url).map_err(Error::internal)?.render::<svg::Color>().build();
    Ok(TotpSetup { secret: totp.secret().to_base32(), otpauth_url, qr_svg })
}

pub async fn enable(app: &App, user: &User, code: &str) -> Result<RecoveryCodes> {
    if user.totp_enabled || user.sealed_totp.is_none() {
        return Err(Error::conflict("Start setting up two-factor authentication first."));
    }
    let mut db = app.db.write().await?;
    if !spend(app, &mut db, user, code).await? {
        return Err(Error::invalid(
            "code",
            "This is not the app's current code. Check the time on your device.",
        ));
    }
    store::update(&mut db, user.id, vec![("totp_enabled", true.into())]).await?;
    replace_recovery_codes(db, user).await
}

pub async fn disable(app: &App, user: &User) -> Result {
    let mut db = app.db.write().await?;
    store::update(
        &mut db,
        user.id,
        vec![("totp_enabled", false.into()), ("sealed_totp", None::<String>.into())],
    )
    .await?;
    store::delete_tokens(&mut db, user.id, Purpose::Recovery).await?;
    db.commit().await
}

pub async fn replace_recovery_codes(mut db: Conn, user: &User) -> Result<RecoveryCodes> {
    let group = || {
        secrets::random::<4>()
            .iter()
            .map(|byte| char::from(ALPHABET[usize::from(byte % 32)]))
            .collect::<String>()
    };
    let recovery_codes: Vec<_> =
        (0..RECOVERY_CODES).map(|_| [group(), group(), group(), group()].join("-")).collect();
    let stored = |code: &String| OneTimeToken {
        hash: secrets::fingerprint(bare(code)),
        user_id: user.id,
        purpose: Purpose::Recovery,
        expires_at: None,
    };
    store::delete_tokens(&mut db, user.id, Purpose::Recovery).await?;
    db.insert_all(&Vec::from_iter(recovery_codes.iter().map(stored))).await?;
    db.commit().await?;
    Ok(RecoveryCodes { recovery_codes })
}

/// The second step of signing in, for those who have turned it on.
pub async fn require(app: &App, user: &User, code: Option<&str>) -> Result {
    if !user.totp_enabled {
        return Ok(());
    }
    let code = code.filter(|code| !code.trim().is_empty());
    let code = code.ok_or_else(|| {
        Error::unauthorized(
            "totp_required",
            "Enter the code from your authenticator app, or a recovery code.",
        )
    })?;
    app.limits.second_factor.spend(user.id)?;
    let mut db = app.db.write().await?;
    if !spend(app, &mut db, user, code).await? {
        let message = "This code is wrong or has been used. Wait for the next one.";
        return Err(Error::unauthorized("invalid_code", message).at("code", message));
    }
    db.commit().await
}

/// Says whether `typed` is a code of either kind that has not been used, and uses it.
async fn spend(app: &App, db: &mut Conn, user: &User, typed: &str) -> Result<bool> {
    let code = bare(typed);
    let Some(sealed) = user.sealed_totp.as_ref().filter(|_| code.len() == 6) else {
        return store::spend_token(db, user.id, Purpose::Recovery, secrets::fingerprint(code)).await;
    };
    match generator(user, app.secrets.open(user.id.0, sealed)?)?.check(&code, app.now().seconds() as u64) {
        Some(step) => store::advance_totp_step(db, user.id, step as i64).await,
        None => Ok(false),
    }
}

fn bare(code: &str) -> String {
    code.chars().filter(char::is_ascii_alphanumeric).collect::<String>().to_ascii_lowercase()
}
