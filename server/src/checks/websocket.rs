//! The WebSocket check: the upgrade, and perhaps a message and its answer.

use futures_util::{SinkExt, StreamExt};
use tokio_tungstenite::tungstenite::{self, Message, client::IntoClientRequest, protocol::WebSocketConfig};
use url::Url;

use super::{
    Check,
    checker::{Run, timed},
    exchange::{status_line, unusable},
};
use crate::{
    egress::{self, Failure, Policy},
    prelude::*,
    text,
};

const READ_LIMIT: usize = 256 << 10;

pub fn vet(check: &mut Check, policy: &Policy) -> Result {
    let typed = check.url.trim();
    let as_http = match typed.split_once("://") {
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("ws") => format!("http://{rest}"),
        Some((scheme, rest)) if scheme.eq_ignore_ascii_case("wss") => format!("https://{rest}"),
        _ => typed.into(),
    };
    let mut url =
        policy.parse_url("url", &as_http).map_err(|error| match error.detail.contains("http or https") {
            true => Error::invalid("url", "Enter a ws or wss address, such as wss://example.com/socket."),
            false => error,
        })?;
    let _ = url.set_scheme(if url.scheme() == "https" { "wss" } else { "ws" });
    url.set_fragment(None);
    check.set_url(url);
    Ok(())
}

pub async fn run(run: &mut Run<'_>) -> Result<(), Failure> {
    let check = run.check;
    let url = Url::parse(&check.url).map_err(unusable)?;
    let trust = (url.scheme() == "wss").then(|| run.trust()).transpose()?;
    let port = url.port_or_known_default().unwrap_or_default();
    let (stream, _) = run.open(&egress::bare_host(&url), port, trust, &["http/1.1"]).await?;
    let mut request = url.as_str().into_client_request().map_err(unusable)?;
    request.headers_mut().extend(check.request_headers(&[]));
    let limits = WebSocketConfig::default()
        .read_buffer_size(4096)
        .max_frame_size(Some(READ_LIMIT))
        .max_message_size(Some(READ_LIMIT));
    let upgrade = tokio_tungstenite::client_async_with_config(request, stream, Some(limits));
    let mut socket = match timed(&mut run.evidence.timings.first_byte_ms, upgrade).await {
        Err(tungstenite::Error::Http(reply)) => {
            run.evidence.status_code = Some(reply.status().as_u16().into());
            run.evidence.quote(&String::from_utf8_lossy(reply.body().as_deref().unwrap_or_default()));
            return Err(Failure::Theirs(format!("{}, expected a WebSocket", status_line(reply.status()))));
        }
        upgraded => upgraded.map_err(failure)?.0,
    };
    if let Some(message) = &check.send {
        socket.send(Message::text(message)).await.map_err(failure)?;
    }
    if let Some(wanted) = &check.expect {
        let (name, mut budget) = (format!("\"{}\"", text::excerpt(wanted, 100)), READ_LIMIT);
        run.overdue = format!("{name} did not arrive").into();
        loop {
            let message =
                socket.next().await.transpose().map_err(failure)?.filter(|message| !message.is_close());
            let message =
                message.ok_or_else(|| Failure::Theirs(format!("The socket closed before {name} arrived")))?;
            let (is_data, data) = (message.is_text() || message.is_binary(), message.into_data());
            if is_data {
                let words = String::from_utf8_lossy(&data);
                run.evidence.quote(&words);
                if words.contains(wanted) {
                    break;
                }
            }
            // An empty message counts too, so that a flood of them ends.
            budget = budget
                .checked_sub(data.len().max(256))
                .ok_or_else(|| Failure::Theirs(format!("{name} is not in the first 256 KiB of messages")))?;
        }
    }
    let _ = socket.close(None).await;
    Ok(())
}

fn failure(error: tungstenite::Error) -> Failure {
    match error {
        tungstenite::Error::Io(error) => error.into(),
        other => Failure::Theirs(format!("The WebSocket failed: {other}")),
    }
}
