//! Errors as RFC 9457 problems.

use axum::{
    Json,
    http::header,
    response::{IntoResponse, Response},
};

use crate::{error::FieldError, prelude::*};

#[derive(Serialize, ToSchema)]
pub struct Problem {
    r#type: &'static str,
    title: &'static str,
    status: u16,
    /// Stable, for programs.
    code: &'static str,
    /// A sentence for people.
    detail: String,
    errors: Vec<FieldError>,
    /// With the code `plan_limit`: the limit or feature, as `/billing/plans` names it.
    limit: Option<&'static str>,
    /// With the code `plan_limit`: the lowest plan that lifts it, if any does.
    required_plan: Option<String>,
}

impl IntoResponse for Error {
    fn into_response(self) -> Response {
        if self.cause.is_some() {
            self.log("the request");
        }
        let problem = Problem {
            r#type: "about:blank",
            title: self.status.canonical_reason().unwrap_or("Error"),
            status: self.status.as_u16(),
            code: self.code,
            detail: self.detail,
            errors: self.fields,
            limit: self.exceeded.as_ref().map(|exceeded| exceeded.limit),
            required_plan: self.exceeded.and_then(|exceeded| exceeded.required_plan),
        };
        let retry_after =
            self.retry_after.map(|wait| [(header::RETRY_AFTER, (wait.as_secs() + 1).to_string())]);
        let challenge = (self.status == 401).then_some([(header::WWW_AUTHENTICATE, "Bearer")]);
        (
            self.status,
            [(header::CONTENT_TYPE, "application/problem+json")],
            retry_after,
            challenge,
            Json(problem),
        )
            .into_response()
    }
}
