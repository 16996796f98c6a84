//! The gRPC check: one call of `grpc.health.v1.Health/Check`, whose two messages have one field each.

use axum::http::{Method, header};
use http_body_util::{BodyExt, Limited};
use url::Url;

use super::{
    Check,
    checker::Run,
    exchange::{self, Call, status_line, unusable},
};
use crate::{
    egress::{self, Failure, Policy},
    prelude::*,
};

const REPLY_LIMIT: usize = 4096;

pub fn vet(check: &mut Check, policy: &Policy) -> Result {
    // Its length then fits the one byte that the request has for it.
    if check.grpc_service.as_ref().is_some_and(|name| !name.is_ascii()) {
        return Err(Error::invalid("grpc_service", "Enter a name such as shop.v1.Orders."));
    }
    check.vet_endpoint(policy, check.use_tls.then_some(443))
}

pub async fn run(run: &mut Run<'_>) -> Result<(), Failure> {
    let check = run.check;
    let theirs = |words: &str| Err(Failure::Theirs(words.into()));
    let trust = check.use_tls.then(|| run.trust()).transpose()?;
    let (stream, _) = run.open(&check.host, run.port(), trust, &["h2"]).await?;
    let (scheme, host) =
        (if check.use_tls { "https" } else { "http" }, egress::display_name(&check.host, check.port));
    let service = check.grpc_service.as_deref().unwrap_or_default().as_bytes();
    // Not compressed, the message's length, then field 1 with its length.
    let frame = [&[0, 0, 0, 0, service.len() as u8 + 2, 0x0a, service.len() as u8], service].concat();
    let call = Call {
        url: Url::parse(&format!("{scheme}://{host}/grpc.health.v1.Health/Check")).map_err(unusable)?,
        method: Method::POST,
        headers: check
            .request_headers(&[(header::CONTENT_TYPE, "application/grpc"), (header::TE, "trailers")]),
        body: Some(frame.into()),
    };
    let mut response = exchange::send(run, stream, true, &call).await.map_err(|failure| match failure {
        Failure::Theirs(words) => Failure::Theirs(format!("No gRPC answer. {words}")),
        other => other,
    })?;
    if response.status != 200 {
        run.evidence.status_code = Some(response.status.as_u16().into());
        return theirs(&format!("{}, expected a gRPC reply", status_line(response.status)));
    }
    let body = Limited::new(&mut response.body, REPLY_LIMIT)
        .collect()
        .await
        .map_err(|error| Failure::of(&*error))?;
    let field = |name| {
        let value = body.trailers().and_then(|trailers| trailers.get(name)).or(response.headers.get(name));
        value.map(|value| percent_encoding::percent_decode(value.as_bytes()).decode_utf8_lossy().into_owned())
    };
    let (status, message) = (field("grpc-status"), field("grpc-message").unwrap_or_default());
    match (status.as_deref(), body.to_bytes().get(5..)) {
        (Some("0"), Some([0x08, 1, ..])) => Ok(()),
        (Some("0"), Some([0x08, 2, ..])) => theirs("The service says that it is not serving"),
        (Some("0"), _) => theirs("The service says that its health is unknown"),
        (Some("5"), _) => theirs("The server knows no such service"),
        (Some("12"), _) => theirs("The server has no gRPC health service"),
        (Some("7" | "16"), _) => theirs("The server refuses the credentials"),
        (Some(code), _) => theirs(format!("gRPC error {code}: {message}").trim_end_matches([':', ' '])),
        (None, _) => theirs("The reply is not gRPC"),
    }
}
