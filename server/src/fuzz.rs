//! Seeded fuzzing of the parsers that we wrote: good inputs are damaged at random, and nothing may panic.
//!
//! Each parser's module has a test named `fuzz_…`. `scripts/fuzz` runs them with other seeds and more rounds.

use std::panic::{AssertUnwindSafe, catch_unwind};

use fastrand::Rng;

const ROUNDS: u64 = 500;
/// A repeated word can be repeated again, which without a bound soon makes gigabytes.
const LONGEST: usize = 64 * 1024;

/// What tends to break a parser in place of a word.
#[rustfmt::skip]
const SURPRISES: &[&str] = &[
    "", " ", "\0", "\n", "\r\n", "\t", "\u{feff}", "é", "e\u{301}", "İ", "ß", "東京", "🔔", "\u{202e}", "\u{2028}",
    "0", "-1", "0.5", "1e999", "255", "65536", "2147483648", "4294967296", "9223372036854775807",
    "-9223372036854775808", "18446744073709551615", "99999999999999999999999", "null", "true", "[]", "{}", "[[]]",
    "\"\"", "\"", "'", "\\", "[", "]", "(", ")", "{", "}", "<", ">", "$", "${", "$$", "%", "%00", "&a", "*a", "*", ":", ",",
    ";", ".", "..", "/", "@", "#", "-", "=", "|", "0000-01-01T00:00:00Z", "9999-12-30T22:00:00Z", "175307616h",
];

fn setting(name: &str) -> Option<u64> {
    std::env::var(name).ok().map(|number| number.parse().expect(name))
}

pub fn bytes(examples: &[&[u8]], parse: impl Fn(&[u8])) {
    let seed = setting("BELFRY_FUZZ_SEED").unwrap_or(1);
    let mut rng = Rng::with_seed(seed);
    for round in 0..setting("BELFRY_FUZZ_ROUNDS").unwrap_or(ROUNDS) {
        let mut input = examples[rng.usize(..examples.len())].to_vec();
        for _ in 0..=rng.usize(..4) {
            let other = examples[rng.usize(..examples.len())];
            damage(&mut input, other, &mut rng);
        }
        let outcome = catch_unwind(AssertUnwindSafe(|| parse(&input)));
        assert!(outcome.is_ok(), "seed {seed}, round {round}: {}", input.escape_ascii());
    }
}

pub fn text(examples: &[&str], parse: impl Fn(&str)) {
    for example in examples {
        numbers(example, &parse);
    }
    let examples = Vec::from_iter(examples.iter().map(|example| example.as_bytes()));
    bytes(&examples, |input| parse(&String::from_utf8_lossy(input)));
}

/// Every number of `example` in turn as each of the extreme ones. Chance needs thousands of rounds to try them all.
fn numbers(example: &str, parse: impl Fn(&str)) {
    let is_digit = |c: char| c.is_ascii_digit();
    for (at, _) in example.match_indices(is_digit).filter(|(at, _)| !example[..*at].ends_with(is_digit)) {
        let (before, after) = (&example[..at], example[at..].trim_start_matches(is_digit));
        for extreme in SURPRISES.iter().filter(|surprise| surprise.parse::<f64>().is_ok()) {
            let input = format!("{before}{extreme}{after}");
            assert!(catch_unwind(AssertUnwindSafe(|| parse(&input))).is_ok(), "{input}");
        }
    }
}

/// The word around a random place, or the one byte there.
fn word(input: &[u8], rng: &mut Rng) -> std::ops::Range<usize> {
    let at = rng.usize(..=input.len());
    let is_inside = |byte: &&u8| byte.is_ascii_alphanumeric() || **byte == b'_' || !byte.is_ascii();
    let start = at - input[..at].iter().rev().take_while(is_inside).count();
    start..(at + input[at..].iter().take_while(is_inside).count()).max(start + 1).min(input.len())
}

fn damage(input: &mut Vec<u8>, other: &[u8], rng: &mut Rng) {
    let (place, surprise) = (word(input, rng), SURPRISES[rng.usize(..SURPRISES.len())].as_bytes());
    let stretch = place.start..(place.end + rng.usize(..60)).min(input.len());
    // Mostly single words, which leaves enough of the structure to get past the first checks.
    let (range, new) = match rng.usize(..16) {
        0..7 => (place, surprise.to_vec()),
        7..9 => (place.end..place.end, surprise.to_vec()),
        9..12 => (place, other[word(other, rng)].to_vec()),
        12 => (place.clone(), input[place].repeat(rng.usize(2..300))),
        13 => (stretch.clone(), input[stretch].repeat(rng.usize(..4))),
        14 => (place, vec![rng.u8(..)]),
        _ => (place.start..input.len(), other[rng.usize(..=other.len())..].to_vec()),
    };
    input.splice(range, new);
    input.truncate(LONGEST);
}

#[test]
fn damage_upon_damage_stays_small() {
    let (mut input, mut rng, mut longest) = (b"word".to_vec(), Rng::with_seed(1), 0);
    for _ in 0..1000 {
        damage(&mut input, b"other", &mut rng);
        longest = longest.max(input.len());
        assert!(longest <= LONGEST);
    }
    assert_eq!(longest, LONGEST);
}

#[test]
#[should_panic(expected = "seed")]
fn a_parser_that_cuts_a_character_in_two_is_caught() {
    text(&["a b"], |input| assert!(input.len() < 2 || input.is_char_boundary(1)));
}

#[test]
fn fuzz_what_people_type() {
    use crate::{clock, egress::Policy, text as typed};

    let examples = [
        " Ana@Example.COM ",
        "https://user:pw@münchen.test:8443/a?b=c#d",
        "[2001:db8::1]:53",
        "+1 (555) 010-0000",
        "Europe/Rome",
        "1h30m",
        "2026-03-29T02:30",
        "2026-03-01T09:30:00+01:00",
    ];
    text(&examples, |input| {
        let _ = (typed::email("", input), typed::domain("", input), typed::phone("", input));
        let _ = (typed::time_zone("", input), typed::slug("", input), typed::line("", input));
        let _ = (Policy::PRIVATE.parse_url("", input), Policy::PRIVATE.parse_host("", input));
        let _ = (clock::read_length(input), clock::read_local("", input, &clock::zone("Europe/Rome")));
        assert!(typed::excerpt(input, 5).chars().count() <= 5);
        assert!(typed::slugs_for(input, "page").take(2).all(|slug| typed::is_slug(&slug)));
    });
}

#[test]
fn fuzz_markdown() {
    let example = "# Down\n\n**Bold** `code` [a](https://a.test/x \"t\") ![b](javascript:1) <script>1</script>\n\n\
                   - see www.a.test, (https://a.test/(b)).\n1. <https://a.test>\n\n> ```\n> x\n> ```";
    text(&[example], |input| {
        for html in [crate::markdown::to_html(input), crate::markdown::to_mail_html(input)] {
            assert!(!html.contains("<script") && !html.contains("=\"javascript:"));
        }
        crate::markdown::to_plain(input);
    });
}

#[test]
fn fuzz_yaml() {
    let example = "a: &a {b: [1, 0x1f, 2.5, ~, 'x', \"y\\n\"]}\nc:\n  <<: *a\n  d: |\n    text\n  e:\n    - f: !!str 3\n";
    text(&[example], |input| {
        if let Ok((value, _)) = crate::yaml::read(input) {
            crate::yaml::write(&value);
        }
    });
}
