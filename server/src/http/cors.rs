//! Lets scripts on any site call the API with an API key. Sign-ins and cookies never cross sites.

use axum::{
    extract::Request,
    http::{HeaderValue, Method, StatusCode, header},
    middleware::Next,
    response::{IntoResponse, Response},
};

use super::{access, routes::API_ROOT};
use crate::prelude::*;

pub async fn apply(request: Request, next: Next) -> Response {
    if request.uri().path().strip_prefix(API_ROOT).is_some_and(|path| path.starts_with("/auth/")) {
        // Else a page that the operator visits could take a new server's first account.
        if request.headers().get("sec-fetch-site").is_some_and(|site| site == "cross-site") {
            return Error::forbidden("Other sites cannot sign in or register here.").into_response();
        }
        return next.run(request).await;
    }
    if request.method() == Method::OPTIONS
        && request.headers().contains_key(header::ACCESS_CONTROL_REQUEST_METHOD)
    {
        let allowed = [
            (header::ACCESS_CONTROL_ALLOW_ORIGIN, "*"),
            (header::ACCESS_CONTROL_ALLOW_METHODS, "GET, POST, PATCH, DELETE"),
            (
                header::ACCESS_CONTROL_ALLOW_HEADERS,
                "authorization, content-type, last-event-id, x-api-key, x-organization",
            ),
            (header::ACCESS_CONTROL_MAX_AGE, "7200"),
        ];
        return (StatusCode::NO_CONTENT, allowed).into_response();
    }
    let has_key = access::carries_api_key(request.headers());
    let mut response = next.run(request).await;
    if has_key {
        response.headers_mut().insert(header::ACCESS_CONTROL_ALLOW_ORIGIN, HeaderValue::from_static("*"));
        response
            .headers_mut()
            .insert(header::ACCESS_CONTROL_EXPOSE_HEADERS, HeaderValue::from_static("retry-after"));
    }
    response
}
