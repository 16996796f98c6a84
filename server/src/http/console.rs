//! The web console's files, under `/app`.

use axum::{
    Router,
    extract::Path,
    http::header,
    response::{IntoResponse, Redirect, Response},
    routing::get,
};

use crate::{prelude::*, public};

// Declares `Files`, the console as built.
include!(concat!(env!("OUT_DIR"), "/console.rs"));

const POLICY: &str = "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:; \
                      base-uri 'none'; form-action 'self'; frame-ancestors 'none'";

pub fn routes() -> Router<App> {
    Router::new()
        .route("/app", get(async || Redirect::temporary("/app/")))
        .route("/app/", get(async || file("index.html")))
        .route("/app/{*path}", get(async |Path(path): Path<String>| file(&path)))
}

fn file(path: &str) -> Response {
    let Some(file) = Files::get(path) else {
        return public::error_page(match Files::get("index.html") {
            Some(_) => Error::not_found("file"),
            None => Error::unavailable("This server was built without its web console."),
        });
    };
    // The names of bundled assets hold a hash of their content.
    let caching =
        if path.starts_with("assets/") { "public, max-age=31536000, immutable" } else { "no-cache" };
    let headers = [
        (header::CONTENT_TYPE, file.metadata.mimetype()),
        (header::CACHE_CONTROL, caching),
        (header::CONTENT_SECURITY_POLICY, POLICY),
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        (header::REFERRER_POLICY, "no-referrer"),
    ];
    (headers, file.data.clone()).into_response()
}
