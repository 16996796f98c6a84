//! Cleaning and checking what people type.

use std::ops::RangeInclusive;

use crate::error::{Error, Result};

pub const NAME_LIMIT: usize = 200;
pub const BODY_LIMIT: usize = 20_000;
const SLUG_LIMIT: usize = 60;

/// One line of text, with runs of white space folded. May be empty.
pub fn line(field: &str, typed: &str) -> Result<String> {
    paragraphs(field, &one_line(typed), NAME_LIMIT)
}

/// Also joins accents to their letters, which a Mac may write apart.
pub fn one_line(typed: &str) -> String {
    let folded = typed.split_whitespace().collect::<Vec<_>>().join(" ");
    icu_normalizer::ComposingNormalizerBorrowed::new_nfc().normalize(&folded).into_owned()
}

/// One line of text that is not empty.
pub fn name(field: &str, typed: &str) -> Result<String> {
    required(field, line(field, typed)?)
}

pub fn required(field: &str, text: String) -> Result<String> {
    if text.is_empty() { Err(Error::invalid(field, "This cannot be empty.")) } else { Ok(text) }
}

/// Text of several lines, trimmed, with Unix line ends. May be empty.
pub fn paragraphs(field: &str, typed: &str, limit: usize) -> Result<String> {
    let text = typed.trim().replace("\r\n", "\n").replace('\r', "\n");
    if text.chars().any(|c| c.is_control() && c != '\n' && c != '\t') {
        return Err(Error::invalid(field, "Remove the control characters."));
    }
    at_most(field, &text, limit)?;
    Ok(text)
}

pub fn at_most(field: &str, text: &str, limit: usize) -> Result {
    if text.chars().count() > limit {
        return Err(Error::invalid(field, format!("Use at most {limit} characters.")));
    }
    Ok(())
}

pub fn within(field: &str, number: i64, range: RangeInclusive<i64>) -> Result<i64> {
    if range.contains(&number) {
        return Ok(number);
    }
    Err(Error::invalid(field, format!("Use a number from {} to {}.", range.start(), range.end())))
}

/// An address in the one spelling that we store and compare.
pub fn email(field: &str, typed: &str) -> Result<String> {
    let lower = typed.trim().to_lowercase();
    let address = lower.rsplit_once('@').and_then(|(user, domain)| {
        // Quoted and non-ASCII local parts are legal, but most mail servers refuse them.
        let plain = user.chars().all(|c| c.is_ascii_graphic() && c != '"');
        let address = format!("{user}@{}", idna::domain_to_ascii_strict(domain).ok()?);
        (plain && address.len() <= 254 && address.parse::<lettre::Address>().is_ok()).then_some(address)
    });
    address.ok_or_else(|| Error::invalid(field, "Enter an email address, such as name@example.com."))
}

/// A domain name in ASCII, from a name or a pasted address.
pub fn domain(field: &str, typed: &str) -> Result<String> {
    let bare =
        typed.trim().split_once("://").map_or(typed.trim(), |(_, rest)| rest).trim_end_matches(['/', '.']);
    let name = idna::domain_to_ascii_strict(bare).ok().filter(|name| {
        name.rsplit_once('.').is_some_and(|(_, top)| top.starts_with(|c: char| c.is_ascii_alphabetic()))
    });
    name.ok_or_else(|| Error::invalid(field, "Enter a domain name, such as status.example.com."))
}

/// A phone number in international form, without the marks that people write it with.
pub fn phone(field: &str, typed: &str) -> Result<String> {
    let bare = typed.replace("(0)", "").replace(|c: char| c.is_whitespace() || "-.()/".contains(c), "");
    let digits = bare.strip_prefix('+').or(bare.strip_prefix("00")).filter(|digits| {
        (7..=15).contains(&digits.len())
            && !digits.starts_with('0')
            && digits.bytes().all(|b| b.is_ascii_digit())
    });
    digits.map(|digits| format!("+{digits}")).ok_or_else(|| {
        Error::invalid(field, "Enter a number with its country code, such as +1 555 555 0100.")
    })
}

pub fn time_zone(field: &str, typed: &str) -> Result<String> {
    let zone = jiff::tz::TimeZone::get(typed.trim()).ok();
    let name = zone.as_ref().and_then(|zone| zone.iana_name()).map(str::to_owned);
    name.ok_or_else(|| Error::invalid(field, "Enter an IANA time zone, such as Europe/Berlin."))
}

pub fn is_slug(text: &str) -> bool {
    let word =
        |word: &str| !word.is_empty() && word.bytes().all(|b| b.is_ascii_lowercase() || b.is_ascii_digit());
    text.len() <= SLUG_LIMIT && text.split('-').all(word)
}

/// A slug that a person chose.
pub fn slug(field: &str, typed: &str) -> Result<String> {
    let slug = typed.trim().to_lowercase();
    if is_slug(&slug) {
        return Ok(slug);
    }
    Err(Error::invalid(
        field,
        format!("Use up to {SLUG_LIMIT} letters and digits, with single hyphens between them."),
    ))
}

/// Slugs for a name, best first and without end: `acme`, `acme-2`, `acme-3`, …
pub fn slugs_for(name: &str, fallback: &str) -> impl Iterator<Item = String> + use<> {
    let ascii = deunicode::deunicode(name).to_lowercase().replace('\'', "");
    let words: Vec<_> =
        ascii.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let mut base = if words.is_empty() { fallback.to_owned() } else { words.join("-") };
    base.truncate(SLUG_LIMIT - 10);
    let base = base.trim_end_matches('-').to_owned();
    (1u64..).map(move |n| match n {
        1 => base.clone(),
        2..10 => format!("{base}-{n}"),
        // Counting on would cost a query per namesake.
        _ => format!("{base}-{}", &uuid::Uuid::now_v7().simple().to_string()[26..]),
    })
}

/// Makes text from outside fit to store and show: one line, no control characters, cut to `limit`.
pub fn excerpt(text: &str, limit: usize) -> String {
    cut(text, limit, |_| 1).replace(char::is_control, " ")
}

/// Cuts text between characters, so that `size` summed over the rest and an ellipsis is at most `limit`.
pub fn cut(text: &str, limit: usize, size: impl Fn(char) -> usize) -> String {
    if text.chars().map(&size).sum::<usize>() <= limit {
        return text.into();
    }
    let mut used = size('…');
    let fits = |c: &char| {
        used += size(*c);
        used <= limit
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

/// The text of a file as any editor saves it: UTF-8, or UTF-16 with a byte-order mark, with any line ends.
pub fn decode_file(bytes: &[u8]) -> Option<String> {
    let (text, _, damaged) = encoding_rs::UTF_8.decode(bytes);
    (!damaged && !text.contains('\0')).then(|| text.replace("\r\n", "\n").replace('\r', "\n"))
}

/// Overwrites `slot` when a request gave a value for it.
pub fn set<T>(slot: &mut T, given: Option<T>) {
    if let Some(value) = given {
        *slot = value;
    }
}

/// Overwrites `slot` when a request gave a value for it that passes `rule`.
pub fn set_checked<T>(
    slot: &mut T,
    field: &str,
    given: Option<String>,
    rule: fn(&str, &str) -> Result<T>,
) -> Result {
    set(slot, given.map(|typed| rule(field, &typed)).transpose()?);
    Ok(())
}

/// The Markdown of an update or the like. May be empty.
pub fn body(field: &str, typed: &str) -> Result<String> {
    paragraphs(field, typed, BODY_LIMIT)
}

pub fn description(field: &str, typed: &str) -> Result<String> {
    paragraphs(field, typed, 1000)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn addresses_ignore_case_and_stray_spaces() {
        assert_eq!(email("email", " Ana@Example.COM\u{a0}").unwrap(), "ana@example.com");
        assert_eq!(email("email", "ana@München.test").unwrap(), "ana@xn--mnchen-3ya.test");
        for bad in [
            "",
            "ana",
            "ana@",
            "@example.com",
            "a b@example.com",
            "a@example.com\r\nBcc: b@example.com",
            "a\0@b.c",
        ] {
            assert!(email("email", bad).is_err(), "{bad:?}");
        }
    }

    #[test]
    fn any_name_gives_valid_slugs() {
        let first = |name| slugs_for(name, "org").next().unwrap();
        assert_eq!(first("Café  O'Neill & Sons!"), "cafe-oneill-sons");
        assert_eq!(first("東京"), "dong-jing");
        assert_eq!(first("!!!"), "org");
        assert!(slugs_for(&"long name ".repeat(20), "org").take(12).all(|slug| is_slug(&slug)));
    }

    #[test]
    fn excerpts_are_cut_between_characters_and_hold_no_nul() {
        assert_eq!(excerpt("東\0京タワー", 4), "東 京…");
        assert_eq!(excerpt("東京", 2), "東京");
    }
}
