//! Reading and setting cookies, none of which scripts can see.

use std::time::Duration;

use axum::http::{HeaderMap, HeaderName, header};

use crate::prelude::*;

pub fn cookie<'a>(request: &'a HeaderMap, name: &str) -> Option<&'a str> {
    let lines = request.get_all(header::COOKIE).into_iter().filter_map(|line| line.to_str().ok());
    lines.flat_map(|line| line.split(';')).find_map(|pair| pair.trim().strip_prefix(name)?.strip_prefix('='))
}

pub fn set_cookie(
    app: &App,
    name: &str,
    value: &str,
    scope: &str,
    lifetime: Duration,
) -> [(HeaderName, String); 1] {
    let secure = if app.config.public_url.starts_with("https:") { "; Secure" } else { "" };
    [(
        header::SET_COOKIE,
        format!("{name}={value}; {scope}; Max-Age={}; HttpOnly{secure}", lifetime.as_secs()),
    )]
}
