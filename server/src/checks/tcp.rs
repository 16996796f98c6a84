//! The TCP check: connect, and perhaps send something and wait for an answer.

use tokio::io::{AsyncReadExt, AsyncWriteExt};

use super::{
    Check,
    checker::{Run, timed},
};
use crate::{
    egress::{Failure, Policy},
    prelude::*,
    text,
};

const READ_LIMIT: usize = 64 << 10;

pub fn vet(check: &mut Check, policy: &Policy) -> Result {
    check.vet_endpoint(policy, None)?;
    for (field, typed) in [("send", &check.send), ("expect", &check.open.expect)] {
        unescape(typed.as_deref().unwrap_or_default()).ok_or_else(|| {
            Error::invalid(
                field,
                r"After a backslash use r, n, t, 0, another backslash, or x and two hex digits.",
            )
        })?;
    }
    Ok(())
}

fn unescape(typed: &str) -> Option<Vec<u8>> {
    let (mut bytes, mut rest) = (Vec::new(), typed.bytes());
    while let Some(byte) = rest.next() {
        bytes.push(match (byte, if byte == b'\\' { rest.next() } else { None }) {
            (b'\\', Some(b'r')) => b'\r',
            (b'\\', Some(b'n')) => b'\n',
            (b'\\', Some(b't')) => b'\t',
            (b'\\', Some(b'0')) => 0,
            (b'\\', Some(b'\\')) => b'\\',
            (b'\\', Some(b'x')) => {
                let mut digit = || char::from(rest.next()?).to_digit(16);
                (digit()? * 16 + digit()?) as u8
            }
            (b'\\', _) => return None,
            _ => byte,
        });
    }
    Some(bytes)
}

pub async fn run(run: &mut Run<'_>) -> Result<(), Failure> {
    let check = run.check;
    let trust = check.use_tls.then(|| run.trust()).transpose()?;
    let (mut stream, _) = run.open(&check.host, run.port(), trust, &[]).await?;
    stream.write_all(&check.send.as_deref().and_then(unescape).unwrap_or_default()).await?;
    stream.flush().await?;
    let Some(typed) = &check.expect else { return Ok(()) };
    let (wanted, name) = (unescape(typed).unwrap_or_default(), format!("\"{}\"", text::excerpt(typed, 100)));
    run.overdue = format!("{name} did not arrive").into();
    let mut received = Vec::with_capacity(4096);
    while received.len() < READ_LIMIT {
        let before = received.len();
        let reading = stream.read_buf(&mut received);
        let read = if before == 0 {
            timed(&mut run.evidence.timings.first_byte_ms, reading).await
        } else {
            reading.await
        };
        if read? == 0 {
            return Err(Failure::Theirs(format!("The connection closed before {name} arrived")));
        }
        if before < 4096 {
            run.evidence.quote(&String::from_utf8_lossy(&received));
        }
        if received[before.saturating_sub(wanted.len())..]
            .windows(wanted.len().max(1))
            .any(|part| part == wanted)
        {
            return Ok(());
        }
    }
    Err(Failure::Theirs(format!("{name} is not in the first 64 KiB of the reply")))
}
