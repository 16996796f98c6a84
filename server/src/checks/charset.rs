//! Decoding a body as a browser would: by its byte-order mark, its content type, then its markup.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, WINDOWS_1252};

pub fn decode<'a>(content_type: &[u8], body: &'a [u8]) -> Cow<'a, str> {
    let head = &body[..body.len().min(1024)];
    // Markup that could be read as ASCII is not UTF-16, whatever it claims.
    let in_markup =
        || label(head, "charset").or_else(|| label(head, "encoding")).map(Encoding::output_encoding);
    let encoding = label(content_type, "charset").or_else(in_markup).unwrap_or_else(|| {
        match std::str::from_utf8(body) {
            // An error without a length is only a character that our cap cut in two.
            Err(error) if error.error_len().is_some() => WINDOWS_1252,
            _ => UTF_8,
        }
    });
    encoding.decode(body).0
}

fn label(text: &[u8], key: &str) -> Option<&'static Encoding> {
    String::from_utf8_lossy(text).to_ascii_lowercase().split(key).skip(1).find_map(|rest| {
        let value = rest.trim_start().strip_prefix('=')?.trim_start_matches([' ', '"', '\'']);
        Encoding::for_label_no_replacement(value.split([' ', '"', '\'', ';', '>', '/']).next()?.as_bytes())
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn bodies_are_decoded_as_a_browser_would() {
        assert_eq!(decode(b"text/html; Charset=\"GB2312\"", b"\xD6\xD0\xCE\xC4"), "中文");
        assert!(decode(b"text/html", b"<meta charset=gbk>\xD6\xD0\xCE\xC4").ends_with("中文"));
        assert!(decode(b"text/xml", b"<?xml encoding='Shift_JIS'?>\x93\x8C").ends_with("東"));
        assert_eq!(decode(b"text/html; charset=gbk", b"\xFF\xFEo\0k\0"), "ok");
        assert_eq!(decode(b"", b"caf\xE9 au lait"), "café au lait");
        assert!(decode(b"", b"caf\xC3\xA9 \xE6\x9D").starts_with("café"));
    }
}
