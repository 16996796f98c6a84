//! When a maintenance's windows fall. A repeat keeps its time on the zone's clocks.

use std::ops::Range;

use jiff::{
    ToSpan,
    civil::{Date, DateTime},
};

use crate::{
    clock::{self, Weekday},
    prelude::*,
};

text_enum! {
    pub enum Repeat {
        Never = "never",
        Daily = "daily",
        Weekly = "weekly",
        /// On the same day of the month, or on the last day of a shorter month.
        Monthly = "monthly",
    }
}

#[derive(Clone, PartialEq, Serialize, Deserialize, ToSchema)]
#[schema(as = MaintenanceTiming)]
pub struct Timing {
    pub time_zone: String,
    /// The first window.
    pub starts_at: Time,
    pub ends_at: Time,
    /// The same on the zone's clocks: `2026-03-01T03:00:00`.
    #[schema(value_type = String)]
    pub local_start: DateTime,
    #[schema(value_type = String)]
    pub local_end: DateTime,
    pub repeat: Repeat,
    /// The days on which a weekly one starts. Empty means the day of the first.
    pub weekdays: Vec<Weekday>,
    /// The last day on which a window may start.
    #[schema(value_type = Option<String>, format = Date)]
    pub repeat_until: Option<Date>,
}

impl Timing {
    fn starts_on(&self, date: Date) -> bool {
        let first = self.local_start.date();
        match self.repeat {
            Repeat::Never => false,
            Repeat::Daily => true,
            Repeat::Weekly if self.weekdays.is_empty() => date.weekday() == first.weekday(),
            Repeat::Weekly => self.weekdays.iter().any(|weekday| weekday.is(date)),
            Repeat::Monthly => date.day() == first.day().min(date.days_in_month()),
        }
    }

    fn window_on(&self, date: Date) -> Option<Range<Time>> {
        let zone = clock::zone(&self.time_zone);
        let last_day = date.checked_add(self.local_end.date() - self.local_start.date()).ok()?;
        let start = clock::instant(date.to_datetime(self.local_start.time()), &zone)?;
        let end = clock::instant(last_day.to_datetime(self.local_end.time()), &zone)?;
        // A window whose start the clocks skip can have been pushed to its own end. It keeps its length instead.
        Some(start..if end > start { end } else { start + self.ends_at.since(self.starts_at) })
    }

    /// The windows that end after `time`, in order.
    pub fn windows_after(&self, time: Time) -> impl Iterator<Item = Range<Time>> {
        let once = (self.repeat == Repeat::Never).then_some(self.starts_at..self.ends_at);
        // No window that repeats is longer than 28 days.
        let from = time.zoned(&clock::zone(&self.time_zone)).date().saturating_sub(30.days());
        let days = from.max(self.local_start.date()).series(1.day());
        let days = days.take_while(|date| {
            self.repeat != Repeat::Never && self.repeat_until.is_none_or(|last| *date <= last)
        });
        let repeats = days.filter(|date| self.starts_on(*date)).map_while(|date| self.window_on(date));
        once.into_iter().chain(repeats).filter(move |window| window.end > time)
    }

    pub fn check(&self) -> Result {
        if self.ends_at <= self.starts_at {
            return Err(Error::invalid("ends_at", "A window must end after it starts."));
        }
        let longest = match self.repeat {
            Repeat::Never => 366,
            Repeat::Daily => 1,
            Repeat::Weekly if self.weekdays.len() > 1 => 1,
            Repeat::Weekly => 7,
            Repeat::Monthly => 28,
        };
        if self.local_end > self.local_start.saturating_add(longest.days()) {
            let limit = if longest == 1 { "a day".into() } else { format!("{longest} days") };
            return Err(Error::invalid("ends_at", format!("A window like this can last at most {limit}.")));
        }
        if self.windows_after(Time(0)).next().is_none() {
            return Err(Error::invalid("repeat_until", "This is before the first window."));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn windows(zone: &str, start: &str, end: &str, repeat: Repeat, after: &str) -> Vec<String> {
        let read = |typed| clock::read_local("", typed, &clock::zone(zone)).unwrap();
        let ((local_start, starts_at), (local_end, ends_at)) = (read(start), read(end));
        let timing = Timing {
            time_zone: zone.into(),
            starts_at,
            ends_at,
            local_start,
            local_end,
            repeat,
            weekdays: vec![],
            repeat_until: None,
        };
        let show = |time: Time| time.timestamp().strftime("%m-%d %H:%M").to_string();
        timing
            .windows_after(read(after).1)
            .take(2)
            .map(|window| format!("{} to {}", show(window.start), show(window.end)))
            .collect()
    }

    #[test]
    fn a_daily_window_keeps_its_local_time_in_summer_and_winter() {
        let after = |time| {
            windows("Europe/Rome", "2026-03-01T03:00", "2026-03-01T04:00", Repeat::Daily, time).remove(0)
        };
        assert_eq!(after("2026-07-01T00:00"), "07-01 01:00 to 07-01 02:00");
        assert_eq!(after("2027-01-01T00:00"), "01-01 02:00 to 01-01 03:00");
    }

    #[test]
    fn a_window_in_the_skipped_hour_still_happens() {
        assert_eq!(
            windows("Europe/Rome", "2026-03-01T02:00", "2026-03-01T03:00", Repeat::Daily, "2026-03-29T00:00"),
            ["03-29 01:00 to 03-29 02:00", "03-30 00:00 to 03-30 01:00"]
        );
    }

    #[test]
    fn a_monthly_window_falls_on_the_last_day_of_a_short_month() {
        assert_eq!(
            windows("UTC", "2026-01-31T23:00", "2026-02-01T01:00", Repeat::Monthly, "2026-02-02T00:00"),
            ["02-28 23:00 to 03-01 01:00", "03-31 23:00 to 04-01 01:00"]
        );
    }
}
