//! Everything that visitors and subscribers read, from the catalogues in `locales/`.

use std::{fmt::Display, sync::OnceLock, time::Duration};

use jiff::{civil::Date, tz::TimeZone};

use crate::prelude::*;

text_enum! {
    pub enum Language {
        English = "en",
        German = "de",
        French = "fr",
        Spanish = "es",
        Japanese = "ja",
    }
}

const CATALOGUES: [&str; 5] = [
    include_str!("../locales/en.toml"),
    include_str!("../locales/de.toml"),
    include_str!("../locales/fr.toml"),
    include_str!("../locales/es.toml"),
    include_str!("../locales/ja.toml"),
];

impl Language {
    pub fn words(self) -> &'static Words {
        static READ: [OnceLock<Words>; CATALOGUES.len()] = [const { OnceLock::new() }; _];
        READ[self as usize]
            .get_or_init(|| toml::from_str(CATALOGUES[self as usize]).expect("a test reads every catalogue"))
    }
}

/// A piece of text, which may have `{blanks}`.
#[derive(Deserialize)]
pub struct Phrase(String);

impl Display for Phrase {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0.fmt(f)
    }
}

impl Phrase {
    pub fn as_str(&self) -> &str {
        &self.0
    }

    /// Fills its only blank.
    pub fn with(&self, value: impl Display) -> String {
        self.fill_by(|_| value.to_string())
    }

    pub fn fill(&self, values: &[(&str, &dyn Display)]) -> String {
        self.fill_by(|blank| {
            values.iter().filter(|(name, _)| *name == blank).map(|(_, value)| value.to_string()).collect()
        })
    }

    fn fill_by(&self, value: impl Fn(&str) -> String) -> String {
        let pieces = self.0.split(['{', '}']).enumerate();
        pieces.map(|(index, piece)| if index % 2 == 1 { value(piece) } else { piece.into() }).collect()
    }
}

macro_rules! catalogue {
    ($($name:ident,)+) => {
        #[derive(Deserialize)]
        #[serde(deny_unknown_fields)]
        pub struct Words {
            months: [String; 12],
            short_months: [String; 12],
            $(pub $name: Phrase,)+
        }
    };
}

catalogue! {
    short_date, date, month, moment, percent, decimal_mark, days, hours, minutes, seconds, an_instant,
    all_operational, major_system_outage, partial_system_outage, minor_service_outage, degraded_system,
    partly_degraded, incident_in_progress, system_maintenance, no_status_yet, no_data, operational,
    under_maintenance, degraded, partial_outage, major_outage, investigating, identified, monitoring,
    resolved, maintenance_scheduled, maintenance_in_progress, maintenance_completed,
    maintenance_cancelled, is_down, is_partly_down, is_unstable, detected, recovered, recurred, closed,
    stock_investigating, stock_identified, stock_monitoring, stock_resolved, status, current_status,
    get_updates, services, uptime, uptime_badge, no_uptime, days_ago, over_90_days, today, daily_history,
    downtime, response_time, median, peak, recent_incidents, full_history, none_recent, none_other,
    history, none_this_month, cut_short, other_months, started, ends, lasted, affects, starts, posted,
    edited, updates, all_updates, postmortem, repeats_daily, repeats_weekly, repeats_monthly, calendar,
    zone_note, uptime_rule, powered_by, stale, stale_since, not_found, not_found_text,
    unknown, details, dismiss, needs_password,
    ask_for_password, password, open_page, wrong_password, members_only, sign_in, subscribe_text, ways,
    email, email_address, webhook_url, slack_url, subscribe, choose_services, choose_hint, bad_email,
    bad_url, check_inbox, check_receiver, link_sent, not_taking, try_later, confirm_heading,
    confirm_subject, confirm_text, confirm_button, confirm_footer, subscribed, subscribed_text,
    preferences, preferences_text, save, saved, unsubscribe, unsubscribed, unsubscribe_text, why_mailed,
}

impl Words {
    fn spell_date(pattern: &Phrase, months: &[String; 12], date: Date) -> String {
        pattern.fill(&[
            ("day", &date.day()),
            ("month", &months[date.month() as usize - 1]),
            ("year", &date.year()),
        ])
    }

    pub fn day(&self, date: Date) -> String {
        Self::spell_date(&self.short_date, &self.short_months, date)
    }

    pub fn full_day(&self, date: Date) -> String {
        Self::spell_date(&self.date, &self.short_months, date)
    }

    pub fn month_of(&self, date: Date) -> String {
        Self::spell_date(&self.month, &self.months, date)
    }

    pub fn moment(&self, time: Time, zone: &TimeZone) -> String {
        let local = time.zoned(zone);
        self.moment.fill(&[("date", &self.full_day(local.date())), ("time", &local.strftime("%H:%M %Z"))])
    }

    /// In its two largest units.
    pub fn length(&self, length: Duration) -> String {
        let seconds = length.as_secs();
        let parts = [
            (seconds / 86_400, &self.days),
            (seconds / 3600 % 24, &self.hours),
            (seconds / 60 % 60, &self.minutes),
            (seconds % 60, &self.seconds),
        ];
        let leading = parts.iter().skip_while(|(count, _)| *count == 0).take(2);
        let words: Vec<_> =
            leading.filter(|(count, _)| *count > 0).map(|(count, unit)| unit.with(count)).collect();
        if words.is_empty() { self.an_instant.to_string() } else { words.join(" ") }
    }

    pub fn percentage(&self, percent: f64) -> String {
        self.percent.with(percent.to_string().replace('.', self.decimal_mark.as_str()))
    }
}

#[cfg(test)]
mod tests {
    use std::collections::{BTreeMap, BTreeSet};

    use super::*;

    #[test]
    fn every_catalogue_has_every_phrase_with_the_same_blanks() {
        let blanks = |catalogue: &str| -> BTreeMap<String, BTreeSet<String>> {
            toml::from_str::<Words>(catalogue).map(drop).unwrap();
            let phrases = toml::from_str::<toml::Table>(catalogue).unwrap().into_iter();
            let of = |text: &str| text.split(['{', '}']).skip(1).step_by(2).map(str::to_owned).collect();
            phrases.map(|(name, text)| (name, of(text.as_str().unwrap_or_default()))).collect()
        };
        for catalogue in CATALOGUES {
            assert_eq!(blanks(catalogue), blanks(CATALOGUES[0]));
        }
    }

    #[test]
    fn dates_and_numbers_follow_the_language() {
        let zone = TimeZone::get("Asia/Tokyo").unwrap();
        assert_eq!(Language::Japanese.words().moment(Time(0), &zone), "1970年1月1日 09:00 JST");
        assert_eq!(Language::German.words().percentage(99.95), "99,95\u{a0}%");
    }
}
