//! Instants, and the clock that every rule reads them from.

use std::{
    ops::{Add, Sub},
    sync::Arc,
    time::{Duration, Instant},
};

use jiff::{
    Timestamp, ZonedDateTime,
    civil::{Date, DateTime},
    tz::TimeZone,
};
use parking_lot::Mutex;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error as _};

use crate::{error::Error, words::Language};

pub const MINUTE: Duration = Duration::from_secs(60);
pub const HOUR: Duration = Duration::from_secs(3600);

pub const fn days(count: u64) -> Duration {
    Duration::from_secs(count * 86_400)
}

/// An instant, in RFC 3339.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, sqlx::Type, utoipa::ToSchema)]
#[sqlx(transparent)]
#[schema(value_type = String, format = DateTime)]
pub struct Time(pub i64);

bind_as!(Time, i64, |time| time.0);

impl Time {
    pub fn seconds(self) -> i64 {
        self.0.div_euclid(1000)
    }

    /// The time since `earlier`; zero when the clock has gone back.
    pub fn since(self, earlier: Time) -> Duration {
        Duration::from_millis((self.0 - earlier.0).max(0) as u64)
    }

    pub fn timestamp(self) -> Timestamp {
        Timestamp::from_millisecond(self.0).unwrap_or(Timestamp::MAX)
    }

    pub fn zoned(self, zone: &TimeZone) -> ZonedDateTime {
        self.timestamp().to_zoned_datetime(zone.clone())
    }

    /// As people read it: `Dec 21, 2026, 07:05 AEDT`.
    pub fn label(self, zone: &TimeZone) -> String {
        Language::English.words().moment(self, zone)
    }
}

/// The zone of a name that was checked when it was stored.
pub fn zone(name: &str) -> TimeZone {
    TimeZone::get(name).unwrap_or(TimeZone::UTC)
}

pub fn midnight(date: Date, zone: &TimeZone) -> Result<Time, jiff::Error> {
    Ok(date.to_zoned_datetime(zone.clone())?.timestamp().into())
}

/// A length of time in its two largest units: `2 h 5 min`.
pub fn spell(length: Duration) -> String {
    Language::English.words().length(length)
}

/// Reads `90s`, `1h30m` or `30d`.
pub fn read_length(typed: &str) -> Option<Duration> {
    let span: jiff::Span = typed.trim().parse().ok()?;
    span.to_duration(jiff::SpanRelativeTo::days_are_24_hours()).ok()?.try_into().ok()
}

/// The instant of a time on a zone's clocks. One that is skipped moves on by the gap; of two, it is the first.
pub fn instant(local: DateTime, zone: &TimeZone) -> Option<Time> {
    Some(local.to_zoned_datetime(zone.clone()).ok()?.timestamp().into())
}

/// Reads a time with an offset, or else one on the clocks of `zone`.
pub fn read_local(field: &str, typed: &str, zone: &TimeZone) -> crate::error::Result<(DateTime, Time)> {
    let read = match typed.trim().parse::<Timestamp>().map(Time::from) {
        Ok(time) => Some((time.zoned(zone).datetime(), time)),
        Err(_) => typed.trim().parse().ok().and_then(|local| Some((local, instant(local, zone)?))),
    };
    read.filter(|(local, _)| (1971..3000).contains(&local.year())).ok_or_else(|| {
        Error::invalid(field, "Enter a date and a time, such as 2026-03-01T09:30, with or without an offset.")
    })
}

text_enum! {
    pub enum Weekday {
        Monday = "mon",
        Tuesday = "tue",
        Wednesday = "wed",
        Thursday = "thu",
        Friday = "fri",
        Saturday = "sat",
        Sunday = "sun",
    }
}

impl Weekday {
    pub fn is(self, date: Date) -> bool {
        self as i8 == date.weekday().to_monday_zero_offset()
    }
}

impl From<Timestamp> for Time {
    fn from(timestamp: Timestamp) -> Self {
        Self(timestamp.as_millisecond())
    }
}

impl Add<Duration> for Time {
    type Output = Time;
    fn add(self, length: Duration) -> Time {
        Time(self.0 + length.as_millis() as i64)
    }
}

impl Sub<Duration> for Time {
    type Output = Time;
    fn sub(self, length: Duration) -> Time {
        Time(self.0 - length.as_millis() as i64)
    }
}

impl Serialize for Time {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.timestamp().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Time {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let parsed = String::deserialize(deserializer)?.trim().parse::<Timestamp>().ok();
        let time = parsed.map(Time::from).filter(|time| time.0 >= 0);
        time.ok_or_else(|| D::Error::custom("expected a time with an offset, such as 2026-03-01T09:30:00Z"))
    }
}

#[derive(Clone)]
pub enum Clock {
    System {
        started: Instant,
    },
    Manual(ManualClock),
    /// Keeps the time that it was last told, as a probe keeps the server's.
    Following {
        started: Instant,
        told: Arc<Mutex<(Time, Instant)>>,
    },
}

impl Clock {
    pub fn system() -> Self {
        Self::System { started: Instant::now() }
    }

    pub fn following(now: Time) -> Self {
        Self::Following { started: Instant::now(), told: Arc::new(Mutex::new((now, Instant::now()))) }
    }

    /// Only a following clock listens. It is not set back by a little, which is only the news being slow.
    pub fn tell(&self, now: Time) {
        let is_slow_news = now <= self.now() && self.now().since(now) < Duration::from_secs(2);
        if let (Self::Following { told, .. }, false) = (self, is_slow_news) {
            *told.lock() = (now, Instant::now());
        }
    }

    pub fn now(&self) -> Time {
        match self {
            Self::Following { told, .. } => {
                let (time, when) = *told.lock();
                time + when.elapsed()
            }
            Self::System { .. } => Timestamp::now().into(),
            Self::Manual(clock) => clock.0.lock().0,
        }
    }

    /// Time since the clock was made. Timers use it because, unlike `now`, it never goes back.
    pub fn elapsed(&self) -> Duration {
        match self {
            Self::System { started } | Self::Following { started, .. } => started.elapsed(),
            Self::Manual(clock) => clock.0.lock().1,
        }
    }
}

/// A clock that moves only when told to, for tests and for the demo's history.
#[derive(Clone)]
pub struct ManualClock(Arc<Mutex<(Time, Duration)>>);

impl ManualClock {
    pub fn starting_at(now: Time) -> Self {
        Self(Arc::new(Mutex::new((now, Duration::ZERO))))
    }

    pub fn advance(&self, length: Duration) {
        let mut state = self.0.lock();
        *state = (state.0 + length, state.1 + length);
    }

    /// Sets the wall clock without any time passing, as an operator or NTP does.
    pub fn set(&self, now: Time) {
        self.0.lock().0 = now;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn lengths_are_spelled_in_their_two_largest_units() {
        for (seconds, words) in
            [(0, "under 1 s"), (18, "18 s"), (3601, "1 h"), (7530, "2 h 5 min"), (90_000, "1 d 1 h")]
        {
            assert_eq!(spell(Duration::from_secs(seconds)), words);
        }
    }
}
