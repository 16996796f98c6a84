//! Instants, and the clock that every rule reads them from.

use std::{
    ops::{Add, Sub},
    sync::Arc,
    time::{Duration, Instant},
};

use jiff::{Timestamp, ZonedDateTime, civil::Date, tz::TimeZone};
use parking_lot::Mutex;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::Error as _};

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
        self.zoned(zone).strftime("%b %-d, %Y, %H:%M %Z").to_string()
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
    let seconds = length.as_secs();
    let parts = [
        (seconds / 86_400, "d"),
        (seconds / 3600 % 24, "h"),
        (seconds / 60 % 60, "min"),
        (seconds % 60, "s"),
    ];
    let leading = parts.iter().skip_while(|(count, _)| *count == 0).take(2);
    let words: Vec<_> =
        leading.filter(|(count, _)| *count > 0).map(|(count, unit)| format!("{count} {unit}")).collect();
    if words.is_empty() { "under 1 s".into() } else { words.join(" ") }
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
    System { started: Instant },
    Manual(ManualClock),
}

impl Clock {
    pub fn system() -> Self {
        Self::System { started: Instant::now() }
    }

    pub fn now(&self) -> Time {
        match self {
            Self::System { .. } => Timestamp::now().into(),
            Self::Manual(clock) => clock.0.lock().0,
        }
    }

    /// Time since the clock was made. Timers use it because, unlike `now`, it never goes back.
    pub fn elapsed(&self) -> Duration {
        match self {
            Self::System { started } => started.elapsed(),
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
