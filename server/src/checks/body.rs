//! A reply's body: bounded as it arrives, and again as it is decompressed.

use std::{error::Error, io::Read};

use axum::http::header;
use flate2::read::{DeflateDecoder, MultiGzDecoder, ZlibDecoder};
use http_body_util::BodyExt;

use super::{Share, charset, checker::Run, exchange::Response};
use crate::egress::Failure;

pub const LIMIT: usize = 2 << 20;
/// This much needs no share of the memory for replies, so that small ones are never refused.
const FREE: usize = 64 << 10;
/// RFC 9659 holds a zstd window to 8 MiB.
const ZSTD_WINDOW_LOG: u32 = 23;
/// The first byte of a Brotli stream that asks for a window of up to 1 GiB, which HTTP does not allow.
const LARGE_BROTLI: u8 = 0x11;

pub struct Body {
    raw: Vec<u8>,
    coding: String,
    content_type: Vec<u8>,
    is_whole: bool,
    memory: Share,
}

impl Body {
    pub fn new(run: &Run<'_>, response: &Response) -> Self {
        let header =
            |name| response.headers.get(name).map(|value| value.as_bytes().to_vec()).unwrap_or_default();
        Self {
            raw: Vec::new(),
            coding: String::from_utf8_lossy(&header(header::CONTENT_ENCODING)).trim().to_ascii_lowercase(),
            content_type: header(header::CONTENT_TYPE),
            is_whole: false,
            memory: run.checker.memory.empty(run.tenant),
        }
    }

    /// Reads up to `limit` bytes as they are sent. What has arrived stays if this is cut short.
    pub async fn fill(&mut self, response: &mut Response, limit: usize) -> Result<(), Failure> {
        let has_length = [header::CONTENT_LENGTH, header::TRANSFER_ENCODING]
            .iter()
            .any(|name| response.headers.contains_key(name));
        while self.raw.len() < limit && !self.is_whole {
            let chunk = match response.body.frame().await {
                Some(Ok(frame)) => frame.into_data().unwrap_or_default(),
                // Many servers end such a body by closing, without TLS's own goodbye.
                Some(Err(error)) if has_length || !is_abrupt_end(&error) => return Err(error.into()),
                _ => {
                    self.is_whole = true;
                    continue;
                }
            };
            let length = limit.min(self.raw.len() + chunk.len());
            let room = length.next_power_of_two();
            if !self.memory.grow_to(room.saturating_sub(FREE)) {
                return Err(Failure::Ours("Too many large replies are being read at once".into()));
            }
            self.raw.reserve_exact(room - self.raw.len());
            self.raw.extend_from_slice(&chunk[..length - self.raw.len()]);
        }
        Ok(())
    }

    /// The first `limit` bytes as a browser would decode them, and whether there are no more.
    pub fn text(&self, limit: usize) -> Result<(String, bool), Failure> {
        let damaged =
            || Failure::Theirs(format!("The reply is not the {} that it claims to be", self.coding));
        let raw = &self.raw[..];
        let reader: Box<dyn Read> = match (self.coding.as_str(), raw) {
            (_, []) => Box::new(raw),
            ("gzip" | "x-gzip", _) => Box::new(MultiGzDecoder::new(raw)),
            ("deflate", [first, ..]) if first & 0x0f == 8 => Box::new(ZlibDecoder::new(raw)),
            ("deflate", _) => Box::new(DeflateDecoder::new(raw)),
            ("br", [LARGE_BROTLI, ..]) => return Err(damaged()),
            ("br", _) => Box::new(brotli::Decompressor::new(raw, 4096)),
            ("zstd", _) => {
                let mut decoder = zstd::Decoder::with_buffer(raw)?;
                decoder.window_log_max(ZSTD_WINDOW_LOG)?;
                Box::new(decoder)
            }
            _ => Box::new(raw),
        };
        let mut bytes = Vec::new();
        // A stream that we cut off, or that has rubbish after it, ends in an error but has given its text.
        if reader.take(limit as u64).read_to_end(&mut bytes).is_err() && bytes.is_empty() {
            return Err(damaged());
        }
        Ok((charset::decode(&self.content_type, &bytes).into_owned(), self.is_whole && bytes.len() < limit))
    }
}

fn is_abrupt_end(error: &hyper::Error) -> bool {
    let io = error.source().and_then(|cause| cause.downcast_ref::<std::io::Error>());
    io.is_some_and(|io| io.kind() == std::io::ErrorKind::UnexpectedEof)
}
