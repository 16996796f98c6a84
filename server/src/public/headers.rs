//! The headers of public replies. A page may use the styles and the script that came in it, and nothing else.

use std::sync::LazyLock;

use aws_lc_rs::digest;
use axum::http::{HeaderMap, HeaderValue, header};
use base64::{Engine, engine::general_purpose::STANDARD};

use super::{SCRIPT, STYLES};

fn hash(text: &str) -> String {
    format!("'sha256-{}'", STANDARD.encode(digest::digest(&digest::SHA256, text.as_bytes())))
}

fn with_policy(content_type: &'static str, policy: String) -> HeaderMap {
    HeaderMap::from_iter([
        (header::CONTENT_TYPE, HeaderValue::from_static(content_type)),
        (header::CONTENT_SECURITY_POLICY, HeaderValue::try_from(policy).expect("the policy is ASCII")),
        (header::CACHE_CONTROL, HeaderValue::from_static("no-cache")),
        (header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff")),
        (header::REFERRER_POLICY, HeaderValue::from_static("no-referrer")),
    ])
}

/// `own_styles` are those of the page's branding.
pub fn html(own_styles: &str) -> HeaderMap {
    static OURS: LazyLock<(String, String)> = LazyLock::new(|| (hash(STYLES), hash(SCRIPT)));
    let (styles, script) = &*OURS;
    let own = if own_styles.is_empty() { String::new() } else { format!(" {}", hash(own_styles)) };
    let policy = format!(
        "default-src 'none'; style-src {styles}{own}; script-src {script}; connect-src 'self'; img-src 'self' data:; \
         font-src data:; form-action 'self'; base-uri 'none'"
    );
    with_policy("text/html; charset=utf-8", policy)
}

/// The sandbox keeps a tenant's SVG from running anything when it is opened by itself.
pub fn other(content_type: &'static str) -> HeaderMap {
    with_policy(content_type, "default-src 'none'; style-src 'unsafe-inline'; img-src data:; sandbox".into())
}
