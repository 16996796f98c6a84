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

use super::HTML_HEADERS;
use crate::secrets;

const IN_MEMORY: &str = "compressing in memory does not fail";

pub struct Body {
    content_type: &'static str,
    etag: HeaderValue,
    gzip: Bytes,
    /// These two are made when first asked for. Most pages are rendered far more often than they are visited.
    brotli: OnceLock<Bytes>,
    plain: OnceLock<Bytes>,
}

impl Body {
    pub fn new(content_type: &'static str, text: &str) -> Self {
        let mut gzip = GzEncoder::new(Vec::new(), Compression::default());
        gzip.write_all(text.as_bytes()).expect(IN_MEMORY);
        Self {
            content_type,
            etag: HeaderValue::try_from(format!("W/\"{}\"", &secrets::fingerprint(text)[..22]))
                .expect("base64 is ASCII"),
            gzip: gzip.finish().expect(IN_MEMORY).into_boxed_slice().into(),
            brotli: OnceLock::new(),
            plain: OnceLock::new(),
        }
    }

    pub fn replacing(&self, from: &str, to: &str) -> Self {
        Self::new(self.content_type, &self.text().replacen(from, to, 1))
    }

    fn text(&self) -> String {
        let mut text = String::new();
        GzDecoder::new(&self.gzip[..]).read_to_string(&mut text).expect(IN_MEMORY);
        text
    }

    fn brotli(&self) -> Bytes {
        let mut writer = brotli::CompressorWriter::new(Vec::new(), 4096, 5, 20);
        writer.write_all(self.text().as_bytes()).expect(IN_MEMORY);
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
        *response.headers_mut() = HTML_HEADERS.clone();
        response.headers_mut().insert(header::CONTENT_TYPE, HeaderValue::from_static(self.content_type));
        response.headers_mut().insert(header::ETAG, self.etag.clone());
        response.headers_mut().insert(header::VARY, HeaderValue::from_static("accept-encoding"));
        if listed(header::IF_NONE_MATCH)
            .any(|tag| tag.trim_start_matches("W/").as_bytes() == &self.etag.as_bytes()[2..])
        {
            *response.status_mut() = StatusCode::NOT_MODIFIED;
            return response;
        }
        let (coding, bytes) = if accepts("br") {
            (Some("br"), self.brotli.get_or_init(|| self.brotli()))
        } else if accepts("gzip") {
            (Some("gzip"), &self.gzip)
        } else {
            (None, self.plain.get_or_init(|| self.text().into()))
        };
        response
            .headers_mut()
            .extend(coding.map(|coding| (header::CONTENT_ENCODING, HeaderValue::from_static(coding))));
        *response.body_mut() = bytes.clone().into();
        response
    }
}
