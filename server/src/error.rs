//! The one error type: a stable code, a sentence to act on, and the fields at fault.

use std::time::Duration;

use axum::http::StatusCode;
use serde::Serialize;
use utoipa::ToSchema;

pub type Result<T = (), E = Error> = std::result::Result<T, E>;

#[derive(Debug, thiserror::Error)]
#[error("{}", .cause.as_ref().map_or(.detail.clone(), |cause| format!("{cause:#}")))]
pub struct Error {
    pub status: StatusCode,
    pub code: &'static str,
    pub detail: String,
    pub fields: Vec<FieldError>,
    pub retry_after: Option<Duration>,
    pub exceeded: Option<Box<crate::plans::Exceeded>>,
    /// For the log only; callers never see it.
    pub cause: Option<anyhow::Error>,
}

#[derive(Debug, Serialize, ToSchema)]
pub struct FieldError {
    pub field: String,
    pub message: String,
}

impl Error {
    pub fn new(status: StatusCode, code: &'static str, detail: impl Into<String>) -> Self {
        Self {
            status,
            code,
            detail: detail.into(),
            fields: Vec::new(),
            retry_after: None,
            exceeded: None,
            cause: None,
        }
    }

    pub fn invalid(field: &str, message: impl Into<String>) -> Self {
        let message = message.into();
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, "validation_failed", format!("{field}: {message}"))
            .at(field, message)
    }

    pub fn not_found(what: &str) -> Self {
        Self::new(StatusCode::NOT_FOUND, "not_found", format!("There is no such {what}."))
    }

    pub fn conflict(detail: impl Into<String>) -> Self {
        Self::new(StatusCode::CONFLICT, "conflict", detail)
    }

    /// A check that somebody asked for gave no verdict. The server itself is well.
    pub fn no_data(detail: impl Into<String>) -> Self {
        Self::new(StatusCode::CONFLICT, "no_data", detail)
    }

    /// A value that must be unique is in use.
    pub fn taken(field: &str, message: &str) -> Self {
        Self::conflict(message).at(field, message)
    }

    pub fn unauthorized(code: &'static str, detail: &str) -> Self {
        Self::new(StatusCode::UNAUTHORIZED, code, detail)
    }

    pub fn forbidden(detail: &str) -> Self {
        Self::new(StatusCode::FORBIDDEN, "forbidden", detail)
    }

    pub fn unverified() -> Self {
        Self::new(
            StatusCode::FORBIDDEN,
            "email_unverified",
            "Confirm your email address first, with the link that we sent you.",
        )
    }

    pub fn unavailable(detail: impl Into<String>) -> Self {
        Self::new(StatusCode::SERVICE_UNAVAILABLE, "unavailable", detail)
    }

    pub fn internal(cause: impl Into<anyhow::Error>) -> Self {
        let detail = "Something went wrong on the server. Its log has the cause.";
        Self::new(StatusCode::INTERNAL_SERVER_ERROR, "internal_error", detail).because(cause)
    }

    pub fn because(self, cause: impl Into<anyhow::Error>) -> Self {
        Self { cause: Some(cause.into()), ..self }
    }

    pub fn at(mut self, field: &str, message: impl Into<String>) -> Self {
        self.fields.push(FieldError { field: field.into(), message: message.into() });
        self
    }

    /// Points a 404 at the field of a request's body that held the id.
    pub fn about(self, field: &str) -> Self {
        let message = self.detail.clone();
        if self.is_not_found() { self.at(field, message) } else { self }
    }

    pub fn is_not_found(&self) -> bool {
        self.status == StatusCode::NOT_FOUND
    }

    pub fn is_unavailable(&self) -> bool {
        self.status == StatusCode::SERVICE_UNAVAILABLE
    }

    /// Logs a failure of ours. An absent database is a warning: it mends without a code change.
    pub fn log(&self, doing: &str) {
        if self.is_unavailable() {
            tracing::warn!(error = %self, "{doing} failed");
        } else {
            tracing::error!(error = %self, "{doing} failed");
        }
    }
}

macro_rules! internal_errors {
    ($($source:ty),+) => {$(
        impl From<$source> for Error {
            fn from(error: $source) -> Self {
                Self::internal(error)
            }
        }
    )+};
}

internal_errors!(
    anyhow::Error,
    askama::Error,
    jiff::Error,
    serde_json::Error,
    std::io::Error,
    tokio::task::JoinError
);
