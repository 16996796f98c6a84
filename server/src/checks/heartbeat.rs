//! The heartbeat: when a job is next expected to report in.

use std::time::Duration;

use croner::{
    Cron,
    parser::{CronParser, Seconds, Year},
};
use jiff::tz::TimeZone;

use super::Check;
use crate::{clock, prelude::*, secrets, text};

pub const LONGEST_PERIOD: i64 = 366 * 86_400;
/// A job whose clock is a little ahead pings just before its time, and must not be expected again at it.
const SKEW: Duration = Duration::from_secs(10);

fn parse(expression: &str) -> Result<Cron> {
    let parser =
        CronParser::builder().seconds(Seconds::Disallowed).year(Year::Disallowed).sloppy_ranges(true).build();
    parser
        .parse(expression)
        .map_err(|_| Error::invalid("cron", "Enter the five fields of a crontab line, such as 0 4 * * *."))
}

fn occurrence(cron: &Cron, after: Time, zone: &TimeZone) -> Option<Time> {
    let whole_second = Time(after.seconds() * 1000);
    Some(cron.find_next_occurrence(&whole_second.zoned(zone), false).ok()?.timestamp().into())
}

pub fn vet(check: &mut Check) -> Result {
    check.open.time_zone = text::time_zone("time_zone", &check.time_zone)?;
    text::within("grace_seconds", check.grace_seconds, 0..=30 * 86_400)?;
    if let Some(expression) = &mut check.open.cron {
        *expression = text::line("cron", expression)?;
        occurrence(&parse(expression)?, Time(0), &TimeZone::UTC)
            .ok_or_else(|| Error::invalid("cron", "This date never comes."))?;
    }
    if check.ping_key.is_empty() {
        check.ping_key = new_key();
    }
    Ok(())
}

pub fn new_key() -> String {
    format!("{:024x}", u128::from_be_bytes(secrets::random()) >> 32)
}

/// When the first ping after `last` is expected. Of a cron's times, those sooner than `shortest` are let go.
pub fn expected(check: &Check, last: Time, period: Duration, shortest: Duration) -> Time {
    let after = last + SKEW.max(shortest.saturating_sub(clock::MINUTE));
    let by_cron = |expression| occurrence(&parse(expression).ok()?, after, &clock::zone(&check.time_zone));
    check.cron.as_deref().and_then(by_cron).unwrap_or(last + period)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cron_keeps_to_its_zone_and_runs_once_across_a_clock_change() {
        let time = |text: &str| Time::from(text.parse::<jiff::Timestamp>().unwrap());
        for (cron, last, next) in [
            ("0 4 * * *", "2026-01-10T03:00:20Z", "2026-01-11T03:00:00Z"),
            ("0 4 * * *", "2026-01-10T02:59:58Z", "2026-01-11T03:00:00Z"),
            ("0 4 * * *", "2026-03-28T03:00:20Z", "2026-03-29T02:00:00Z"),
            ("30 2 * * *", "2026-03-28T01:30:20Z", "2026-03-29T01:00:00Z"),
            ("30 2 * * *", "2026-10-25T00:30:20Z", "2026-10-26T01:30:00Z"),
            ("*/15 9-17 * * mon-fri", "2026-01-09T16:45:03.250Z", "2026-01-12T08:00:00Z"),
            ("@monthly", "2026-01-09T00:00:00Z", "2026-01-31T23:00:00Z"),
        ] {
            let mut check = Check::default();
            (check.open.cron, check.open.time_zone) = (Some(cron.into()), "Europe/Berlin".into());
            vet(&mut check).unwrap();
            assert_eq!(
                expected(&check, time(last), Duration::ZERO, Duration::ZERO),
                time(next),
                "{cron} {last}"
            );
        }
    }
}
