//! Regular expressions whose cost is bounded, whoever wrote them and whatever they are tried on.

use regex_automata::{Input, hybrid::dfa::DFA, nfa::thompson};

const PROGRAM_LIMIT: usize = 1 << 20;
const CACHE_LIMIT: usize = 1 << 20;

/// A lazy DFA reads each byte once. It gives up when it has to build too many states, where the usual
/// engines would fall back on a search that can take minutes.
pub struct Pattern(DFA);

impl Pattern {
    /// How many classes it may have to fold to ignore case, each of which can take milliseconds.
    pub fn folds(source: &str) -> usize {
        let sets_flag =
            |group: &str| group.split([':', ')', '<']).next().is_some_and(|flags| flags.contains('i'));
        let classes = source.matches('[').count() + source.to_lowercase().matches(r"\p").count();
        if source.split('(').skip(1).filter(|group| group.contains('?')).any(sets_flag) { classes } else { 0 }
    }

    pub fn new(source: &str) -> Result<Self, String> {
        let limits = DFA::config().cache_capacity(CACHE_LIMIT).minimum_cache_clear_count(Some(1));
        let built = DFA::builder()
            .configure(limits)
            .thompson(thompson::Config::new().nfa_size_limit(Some(PROGRAM_LIMIT)))
            .build(&with_ascii_boundaries(source));
        built.map(Self).map_err(|error| {
            let mut cause: &dyn std::error::Error = &error;
            while let Some(deeper) = cause.source() {
                cause = deeper;
            }
            match cause.to_string().rsplit_once("error: ") {
                Some((_, mistake)) => format!("This is not a regular expression: {mistake}."),
                None => "This pattern is too large. Use fewer or shorter repetitions.".into(),
            }
        })
    }

    /// None if finding out is too costly.
    pub fn is_in(&self, text: &str) -> Option<bool> {
        let found = self.0.try_search_fwd(&mut self.0.create_cache(), &Input::new(text).earliest(true));
        found.ok().map(|found| found.is_some())
    }
}

/// A DFA knows word boundaries only between ASCII characters, which is also how Go and JavaScript mean them.
fn with_ascii_boundaries(source: &str) -> String {
    let parts = source.split(r"\\").map(|part| part.replace(r"\b", r"(?-u:\b)").replace(r"\B", r"(?-u:\B)"));
    parts.collect::<Vec<_>>().join(r"\\")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn patterns_match_anywhere_in_any_script() {
        for (pattern, text, is_found) in [
            (r"v\d+\.\d+", "running v12.4", true),
            (r"(?i)^CAFÉ \w+$", "café 東京", true),
            (r"\bok\b", "é ok é", true),
            (r"\bok\b", "broken", false),
            (r"a\\b", r"a\b", true),
            (r"(a+)+$", &format!("{}!", "a".repeat(100_000)), false),
        ] {
            assert_eq!(Pattern::new(pattern).unwrap().is_in(text), Some(is_found), "{pattern}");
        }
    }

    #[test]
    fn a_bad_or_huge_pattern_is_refused_and_a_costly_search_given_up() {
        let refusal = |pattern| Pattern::new(pattern).err().unwrap();
        assert_eq!(refusal("(a"), "This is not a regular expression: unclosed group.");
        assert!(refusal("((a{100}){100}){100}").contains("too large"));
        let bits: String =
            (0..20_000u32).map(|number| format!("{:b}", number.wrapping_mul(2_654_435_761))).collect();
        assert_eq!(Pattern::new("1[01]{300}x").unwrap().is_in(&bits), None);
    }
}
