//! HTTP requests, each on a connection of its own whose phases can be timed.

use axum::http::{
    HeaderMap, HeaderValue, Method, Request, StatusCode,
    header::{self, HOST},
};
use bytes::Bytes;
use http_body_util::Full;
use hyper::{
    body::Incoming,
    client::conn::{http1, http2},
};
use hyper_util::rt::{TokioExecutor, TokioIo};
use serde::de::DeserializeOwned;
use tokio_util::task::AbortOnDropHandle;
use url::{Position, Url};

use super::{
    body::{self, Body},
    checker::{Run, timed},
    headers::HARMLESS,
};
use crate::egress::{self, Failure, Stream, Trust};

const MAX_REDIRECTS: usize = 10;

pub struct Call {
    pub url: Url,
    pub method: Method,
    pub headers: HeaderMap,
    pub body: Option<Bytes>,
}

pub struct Response {
    pub status: StatusCode,
    pub headers: HeaderMap,
    pub body: Incoming,
    _connection: AbortOnDropHandle<Result<(), hyper::Error>>,
}

pub fn unusable<E>(_: E) -> Failure {
    Failure::Theirs("The URL is not valid".into())
}

/// `HTTP 503 Service Unavailable`.
pub fn status_line(status: StatusCode) -> String {
    format!("HTTP {} {}", status.as_u16(), status.canonical_reason().unwrap_or_default()).trim_end().into()
}

pub async fn send(
    run: &mut Run<'_>,
    stream: Stream,
    is_http2: bool,
    call: &Call,
) -> Result<Response, Failure> {
    let Call { url, method, headers, body } = call;
    let own_host = headers.get(HOST).and_then(|host| host.to_str().ok());
    let host = own_host.unwrap_or(&url[Position::BeforeHost..Position::AfterPort]);
    let path = &url[Position::BeforePath..Position::AfterQuery];
    let uri = if is_http2 { format!("{}://{host}{path}", url.scheme()) } else { path.into() };
    let request =
        Request::builder().method(method).uri(uri).body(Full::new(body.clone().unwrap_or_default()));
    let mut request = request.map_err(unusable)?;
    if !is_http2 {
        request.headers_mut().insert(HOST, HeaderValue::try_from(host).map_err(unusable)?);
    }
    let others = headers.iter().filter(|(name, _)| **name != HOST);
    request.headers_mut().extend(others.map(|(name, value)| (name.clone(), value.clone())));
    if body.is_none() && [Method::POST, Method::PUT, Method::PATCH].contains(method) {
        request.headers_mut().insert(header::CONTENT_LENGTH, 0.into());
    }
    let exchange = async {
        let (reply, connection) = if is_http2 {
            let mut builder = http2::Builder::new(TokioExecutor::new());
            // What the server may send ahead of our reading.
            builder.initial_connection_window_size(1 << 17).max_header_list_size(1 << 17);
            let (mut sender, connection) = builder.handshake(TokioIo::new(stream)).await?;
            let connection = AbortOnDropHandle::new(tokio::spawn(connection));
            (sender.send_request(request).await, connection)
        } else {
            let (mut sender, connection) = http1::Builder::new()
                .title_case_headers(true)
                .ignore_invalid_headers_in_responses(true)
                .allow_obsolete_multiline_headers_in_responses(true)
                .allow_spaces_after_header_name_in_responses(true)
                .max_buf_size(1 << 17)
                .handshake(TokioIo::new(stream))
                .await?;
            let connection = AbortOnDropHandle::new(tokio::spawn(connection));
            (sender.send_request(request).await, connection)
        };
        match reply {
            Ok(reply) => {
                let (head, body) = reply.into_parts();
                Ok(Response { status: head.status, headers: head.headers, body, _connection: connection })
            }
            // The connection broke before it took the request, and knows why.
            Err(lost) if lost.is_canceled() => {
                Err(connection.await.ok().and_then(Result::err).unwrap_or(lost))
            }
            Err(error) => Err(error),
        }
    };
    Ok(timed(&mut run.evidence.timings.first_byte_ms, exchange).await?)
}

/// The reply at the end of the redirects, or the first that `is_final`.
pub async fn follow(
    run: &mut Run<'_>,
    mut call: Call,
    mut trust: Trust,
    is_final: impl Fn(StatusCode) -> bool,
) -> Result<Response, Failure> {
    let theirs = |words: &str| Failure::Theirs(words.into());
    for _ in 0..=MAX_REDIRECTS {
        let url = &call.url;
        let (host, port) = (egress::bare_host(url), url.port_or_known_default().unwrap_or_default());
        let secure = (url.scheme() == "https").then(|| trust.clone());
        let (stream, is_http2) = run.open(&host, port, secure, &["h2", "http/1.1"]).await?;
        let response = send(run, stream, is_http2, &call).await?;
        let status = response.status;
        let location =
            response.headers.get(header::LOCATION).filter(|_| status.is_redirection() && !is_final(status));
        let Some(location) = location else {
            run.evidence.status_code = Some(status.as_u16().into());
            run.overdue = "The reply did not finish".into();
            return Ok(response);
        };
        let next = url.join(&String::from_utf8_lossy(location.as_bytes())).ok();
        let next = next.filter(|next| matches!(next.scheme(), "http" | "https"));
        let next =
            next.ok_or_else(|| theirs("The reply redirects to something that is not a web address"))?;
        if status == 303 && call.method != Method::HEAD
            || matches!(status.as_u16(), 301 | 302) && call.method == Method::POST
        {
            (call.method, call.body) = (Method::GET, None);
            call.headers.remove(header::CONTENT_TYPE);
        }
        let upgrade = next.host() == url.host()
            && next.scheme() == "https"
            && next.port().is_none()
            && url.port().is_none();
        if next.origin() != url.origin() && !upgrade {
            if call.body.is_some() {
                return Err(theirs(
                    "The reply redirects the request's body to another site. Use the final URL",
                ));
            }
            let harmless = call.headers.iter().filter(|(name, _)| HARMLESS.contains(&name.as_str()));
            call.headers = harmless.map(|(name, value)| (name.clone(), value.clone())).collect();
            trust = trust.anonymous();
        }
        call.url = next;
    }
    Err(Failure::Theirs(format!("More than {MAX_REDIRECTS} redirects")))
}

/// Gets a document from a third party. None for a 404.
pub async fn get_json<T: DeserializeOwned + Send + 'static>(
    run: &mut Run<'_>,
    url: &str,
) -> Result<Option<T>, Failure> {
    let usual =
        [(header::ACCEPT, "application/json, application/rdap+json"), (header::ACCEPT_ENCODING, "gzip")];
    let headers = run.check.request_headers(&usual);
    let call = Call { url: Url::parse(url).map_err(unusable)?, method: Method::GET, headers, body: None };
    let response = follow(run, call, Trust::default(), |_| false).await;
    // Their certificate is their own affair.
    run.expiry = None;
    let mut response = response?;
    match response.status {
        StatusCode::NOT_FOUND => return Ok(None),
        status if !status.is_success() => return Err(Failure::Theirs(status_line(status))),
        _ => {}
    }
    let mut body = Body::new(run, &response);
    body.fill(&mut response, body::LIMIT).await?;
    let parse = move || {
        let document = serde_json::from_str(&body.text(body::LIMIT)?.0);
        document.map_err(|_| Failure::Theirs("The reply is not the JSON that was expected".into()))
    };
    run.checker.compute(run.tenant, parse).await?.map(Some)
}
