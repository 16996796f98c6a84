//! A rendered page, kept compressed and ready to send.

use std::{
    io::{Read, Write},
    sync::OnceLock,
};

use axum::{
    http::{HeaderMap, HeaderValue, StatusCode, header},
    response::Response,
};
use bytes::Bytes;
use flate2::{Compression, read::GzDecoder, write::GzEncoder};

use crate::secrets;

const IN_MEMORY: &str = "compressing in memory does not fail";

pub struct Body {
    headers: HeaderMap,
    gzip: Bytes,
    /// These two are made when first asked for. Most pages are rendered far more often than they are visited.
    brotli: OnceLock<Bytes>,
    plain: OnceLock<Bytes>,
}

impl Body {
    pub fn new(mut headers: HeaderMap, content: &[u8]) -> Self {
        let mut gzip = GzEncoder::new(Vec::new(), Compression::default());
        gzip.write_all(content).expect(IN_MEMORY);
        let etag = format!("W/\"{}\"", &secrets::fingerprint(content)[..22]);
        headers.insert(header::ETAG, HeaderValue::try_from(etag).expect("base64 is ASCII"));
        headers.insert(header::VARY, HeaderValue::from_static("accept-encoding"));
        Self::from_parts(headers, gzip.finish().expect(IN_MEMORY).into_boxed_slice().into())
    }

    pub fn from_parts(mut headers: HeaderMap, gzip: Bytes) -> Self {
        // For the encoding, so that no reply has to grow its copy.
        headers.reserve(1);
        Self { headers, gzip, brotli: OnceLock::new(), plain: OnceLock::new() }
    }

    pub fn parts(&self) -> (&HeaderMap, &Bytes) {
        (&self.headers, &self.gzip)
    }

    /// The same with `warning` in its `slot`, if it has one, and a header for programs.
    pub fn marked_stale(&self, slot: &str, warning: &str) -> Self {
        let mut headers = self.headers.clone();
        headers.insert("x-belfry-stale", HeaderValue::from_static("true"));
        let content = match String::from_utf8(self.content()) {
            Ok(text) if !warning.is_empty() => text.replacen(slot, warning, 1).into_bytes(),
            _ => self.content(),
        };
        Self::new(headers, &content)
    }

    fn content(&self) -> Vec<u8> {
        let mut content = Vec::new();
        GzDecoder::new(&self.gzip[..]).read_to_end(&mut content).expect(IN_MEMORY);
        content
    }

    fn brotli(&self) -> Bytes {
        let mut writer = brotli::CompressorWriter::new(Vec::new(), 4096, 5, 20);
        writer.write_all(&self.content()).expect(IN_MEMORY);
        writer.into_inner().into_boxed_slice().into()
    }

    pub fn respond(&self, request: &HeaderMap) -> Response {
        let listed = |name| {
            request
                .get(name)
                .and_then(|value| value.to_str().ok())
                .unwrap_or_default()
                .split(',')
                .map(str::trim)
        };
        let accepts = |coding| {
            listed(header::ACCEPT_ENCODING).any(|item| {
                let (name, weight) = item.split_once(';').unwrap_or((item, "q=1"));
                name.trim() == coding && weight.trim().trim_start_matches("q=").parse() != Ok(0.0)
            })
        };
        let mut response = Response::default();
        *response.headers_mut() = self.headers.clone();
        if listed(header::IF_NONE_MATCH)
            .any(|tag| tag.trim_start_matches("W/").as_bytes() == &self.headers[header::ETAG].as_bytes()[2..])
        {
            *response.status_mut() = StatusCode::NOT_MODIFIED;
            return response;
        }
        let (coding, bytes) = if accepts("br") {
            (Some("br"), self.brotli.get_or_init(|| self.brotli()))
        } else if accepts("gzip") {
            (Some("gzip"), &self.gzip)
        } else {
            (None, self.plain.get_or_init(|| self.content().into()))
        };
        if let Some(coding) = coding {
            response.headers_mut().insert(header::CONTENT_ENCODING, HeaderValue::from_static(coding));
        }
        *response.body_mut() = bytes.clone().into();
        response
    }
}
