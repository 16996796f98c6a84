//! axum's extractors, with rejections that are problems and name the field.

use axum::{
    body::Bytes,
    extract::{FromRequest, FromRequestParts, Request},
    http::{StatusCode, request::Parts},
    response::{IntoResponse, Response},
};
use serde::{Deserializer, de::DeserializeOwned};

use crate::prelude::*;

pub struct Json<T>(pub T);

/// A 201 with the new object.
pub struct Created<T>(pub T);

pub struct Path<T>(pub T);

pub struct Query<T>(pub T);

impl<T: Serialize> IntoResponse for Json<T> {
    fn into_response(self) -> Response {
        axum::Json(self.0).into_response()
    }
}

impl<T: Serialize> IntoResponse for Created<T> {
    fn into_response(self) -> Response {
        (StatusCode::CREATED, axum::Json(self.0)).into_response()
    }
}

// The content type is not checked: no route trusts a cookie alone, so a cross-site form gains nothing.
impl<T: DeserializeOwned, S: Send + Sync> FromRequest<S> for Json<T> {
    type Rejection = Error;

    async fn from_request(request: Request, state: &S) -> Result<Self> {
        let bytes =
            Bytes::from_request(request, state).await.map_err(|rejection| match rejection.status() {
                status @ StatusCode::PAYLOAD_TOO_LARGE => {
                    Error::new(status, "too_large", "A JSON body can be at most 1 MiB.")
                }
                _ => unreadable(),
            })?;
        parse(&bytes).map(Json)
    }
}

fn unreadable() -> Error {
    Error::new(StatusCode::BAD_REQUEST, "bad_request", "The request's body could not be read.")
}

/// A file sent as the whole body.
pub struct Upload(pub Bytes);

impl<S: Send + Sync> FromRequest<S> for Upload {
    type Rejection = Error;

    async fn from_request(request: Request, _: &S) -> Result<Self> {
        let refusal = |error: axum::Error| match error.into_inner().is::<http_body_util::LengthLimitError>() {
            true => Error::new(StatusCode::PAYLOAD_TOO_LARGE, "too_large", "A file can be at most 20 MiB."),
            false => unreadable(),
        };
        axum::body::to_bytes(request.into_body(), 20 << 20).await.map(Upload).map_err(refusal)
    }
}

/// As `Json`, up to the size of an upload.
pub struct LargeJson<T>(pub T);

impl<T: DeserializeOwned + Send + 'static, S: Send + Sync> FromRequest<S> for LargeJson<T> {
    type Rejection = Error;

    async fn from_request(request: Request, state: &S) -> Result<Self> {
        let Upload(bytes) = Upload::from_request(request, state).await?;
        in_turn(move || parse(&bytes)).await.map(Self)
    }
}

/// Parses a large file off the async threads and one at a time, since that takes many times its size in memory.
pub async fn in_turn<T: Send + 'static>(work: impl FnOnce() -> Result<T> + Send + 'static) -> Result<T> {
    static TURN: tokio::sync::Mutex<()> = tokio::sync::Mutex::const_new(());
    let turn = TURN.lock().await;
    tokio::task::spawn_blocking(move || (work(), turn).0).await?
}

fn parse<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    let malformed = |why: String| Error::new(StatusCode::BAD_REQUEST, "invalid_json", why);
    let text = crate::text::decode_file(bytes)
        .ok_or_else(|| malformed("The body is not UTF-8 text. Save it as UTF-8 and send it again.".into()))?;
    let value = if text.trim().is_empty() { Ok(serde_json::json!({})) } else { serde_json::from_str(&text) };
    let value = value.map_err(|error| malformed(format!("The body is not valid JSON: {error}.")))?;
    if !value.is_object() {
        return Err(malformed("The body must be a JSON object.".into()));
    }
    from_value(value)
}

/// Blames the field that does not fit.
pub fn from_value<T: DeserializeOwned>(value: serde_json::Value) -> Result<T> {
    serde_path_to_error::deserialize(value).map_err(|error| {
        let message = error.inner().to_string();
        match message.strip_prefix("missing field `") {
            Some(field) => Error::invalid(field.trim_end_matches('`'), "This is required."),
            None => Error::invalid(
                &crate::text::excerpt(&error.path().to_string(), 100),
                crate::text::excerpt(&message, 400),
            ),
        }
    })
}

impl<T: DeserializeOwned + Send, S: Send + Sync> FromRequestParts<S> for Path<T> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, state: &S) -> Result<Self> {
        let path = axum::extract::Path::from_request_parts(parts, state).await;
        path.map(|path| Path(path.0)).map_err(|_| Error::not_found("id"))
    }
}

impl<T: DeserializeOwned, S: Send + Sync> FromRequestParts<S> for Query<T> {
    type Rejection = Error;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Self> {
        axum::extract::Query::try_from_uri(&parts.uri).map(|query| Query(query.0)).map_err(|rejection| {
            let message = rejection.body_text();
            let message = message.split_once(": ").map_or(&*message, |(_, rest)| rest);
            let (field, why) = message.split_once(": ").unwrap_or(("query", message));
            Error::invalid(field, why)
        })
    }
}

/// Tells a field that is null from one that is absent.
pub fn present<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Option<T>, D::Error> {
    T::deserialize(deserializer).map(Some)
}
