//! The pages behind the links in a person's own mail. A GET changes nothing: scanners open every link.

use askama::Template;
use axum::{
    Router,
    body::Bytes,
    extract::State,
    response::{IntoResponse, Response},
    routing::get,
};

use super::{ErrorPage, Notice, form_field, html};
use crate::{
    accounts,
    http::{ClientIp, Path},
    prelude::*,
};

pub fn routes() -> Router<App> {
    Router::new()
        .route("/account/verify/{token}", get(offer_verification).post(verify))
        .route("/account/reset/{token}", get(offer_reset).post(reset))
}

async fn offer_verification() -> Response {
    let text = "Confirm that this address is yours to finish setting up your Belfry account.".into();
    html(&Notice {
        heading: "Confirm your email address".into(),
        text,
        button: Some("Confirm address"),
        ..Notice::default()
    })
}

async fn verify(
    State(app): State<App>,
    ip: ClientIp,
    Path(token): Path<String>,
) -> Result<Response, ErrorPage> {
    app.limits.public.spend(ip.0)?;
    accounts::verify_email(&app, &token).await?;
    Ok(Notice::before_console(
        "Your address is confirmed",
        "You can now invite your team and add subscribers.",
    ))
}

#[derive(Template)]
#[template(path = "pages/reset.html")]
struct ResetForm {
    error: Option<String>,
}

async fn offer_reset(
    State(app): State<App>,
    ip: ClientIp,
    Path(token): Path<String>,
) -> Result<Response, ErrorPage> {
    app.limits.public.spend(ip.0)?;
    accounts::is_reset_link(&app, &token).await?;
    Ok(html(&ResetForm { error: None }))
}

async fn reset(
    State(app): State<App>,
    ip: ClientIp,
    Path(token): Path<String>,
    form: Bytes,
) -> Result<Response, ErrorPage> {
    app.limits.public.spend(ip.0)?;
    match accounts::reset_password(&app, &token, form_field(&form, "password")).await {
        Ok(()) => Ok(Notice::before_console(
            "Your password is changed",
            "All your devices were signed out. Sign in with the new password.",
        )),
        Err(mut error) => match error.fields.pop() {
            Some(field) => {
                Ok((error.status, html(&ResetForm { error: Some(field.message) })).into_response())
            }
            None => Err(error.into()),
        },
    }
}
