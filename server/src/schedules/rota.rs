//! Who is on call when: pure arithmetic on layers and overrides. Hand-offs keep their time on the zone's clocks.

use std::{collections::BTreeSet, ops::Range};

use jiff::{
    SignedDuration, ToSpan,
    civil::{self, Date, DateTime},
    tz::TimeZone,
};

use super::overrides::Override;
use crate::{
    clock::{self, Weekday},
    prelude::*,
};

text_enum! {
    pub enum Rotation {
        Daily = "daily",
        Weekly = "weekly",
        /// Every `shift_hours`.
        Custom = "custom",
    }
}

#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Layer {
    #[serde(default)]
    pub name: String,
    /// They take turns in this order. In the turn of one who has left or is paused, the layer has nobody.
    pub member_ids: Vec<MemberId>,
    pub rotation: Rotation,
    /// For `custom`: 1 to 2,160 hours on the zone's clocks.
    pub shift_hours: Option<i64>,
    /// When the first person's first turn begins, on the schedule's clocks: `2026-03-09T08:30`. It sets
    /// the time of day, and the weekday, of every hand-off.
    #[schema(value_type = String)]
    pub starts_at: DateTime,
    /// With none, the layer covers every hour.
    #[serde(default)]
    pub limits: Vec<Hours>,
}

/// Hours that begin on each of `weekdays`. If `until` is not after `from`, they run into the next day.
#[derive(Clone, Debug, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Hours {
    pub weekdays: Vec<Weekday>,
    #[schema(value_type = String, example = "09:00")]
    pub from: civil::Time,
    #[schema(value_type = String, example = "17:00")]
    pub until: civil::Time,
}

impl Hours {
    fn on(&self, date: Date, zone: &TimeZone) -> Option<Range<Time>> {
        self.weekdays.iter().find(|weekday| weekday.is(date))?;
        let last = if self.until > self.from { date } else { date.tomorrow().ok()? };
        Some(
            clock::instant(date.to_datetime(self.from), zone)?
                ..clock::instant(last.to_datetime(self.until), zone)?,
        )
    }
}

impl Layer {
    fn hours(&self) -> i64 {
        match self.rotation {
            Rotation::Daily => 24,
            Rotation::Weekly => 168,
            Rotation::Custom => self.shift_hours.unwrap_or(24),
        }
    }

    fn hand_off(&self, turn: i64, zone: &TimeZone) -> Option<Time> {
        clock::instant(
            self.starts_at.checked_add(SignedDuration::from_hours(turn * self.hours())).ok()?,
            zone,
        )
    }

    /// The turns whose hand-offs may fall within a time. A change of the clocks can put the estimate off.
    fn turns_near(&self, within: &Range<Time>, zone: &TimeZone) -> Range<i64> {
        let estimate = |time: Time| {
            time.zoned(zone)
                .datetime()
                .duration_since(self.starts_at)
                .as_secs()
                .div_euclid(self.hours() * 3600)
        };
        (estimate(within.start) - 2).max(0)..estimate(within.end) + 3
    }

    fn working_hours(&self, within: &Range<Time>, zone: &TimeZone) -> Vec<Range<Time>> {
        let (first, last) =
            (within.start.zoned(zone).date().saturating_sub(1.day()), within.end.zoned(zone).date());
        let days = first.series(1.day()).take_while(|date| *date <= last);
        days.flat_map(|date| self.limits.iter().filter_map(move |hours| hours.on(date, zone))).collect()
    }

    fn member_at(&self, time: Time, zone: &TimeZone) -> Option<MemberId> {
        let has_begun = |turn: &i64| self.hand_off(*turn, zone).is_some_and(|start| start <= time);
        let turn = self.turns_near(&(time..time), zone).rfind(has_begun)?;
        let is_working = self.limits.is_empty()
            || self.working_hours(&(time..time), zone).iter().any(|hours| hours.contains(&time));
        self.member_ids
            .iter()
            .cycle()
            .nth(turn as usize % self.member_ids.len().max(1))
            .copied()
            .filter(|_| is_working)
    }

    fn edges(&self, within: &Range<Time>, zone: &TimeZone) -> impl Iterator<Item = Time> {
        let hand_offs = self.turns_near(within, zone).filter_map(|turn| self.hand_off(turn, zone));
        hand_offs
            .chain(self.working_hours(within, zone).into_iter().flat_map(|hours| [hours.start, hours.end]))
    }
}

/// Who holds a stretch of time, and by which override if by one.
pub type Holder = (MemberId, Option<OverrideId>);

pub struct Rota<'a> {
    pub zone: TimeZone,
    /// A later layer takes the place of an earlier one wherever it has someone.
    pub layers: &'a [Layer],
    pub overrides: &'a [Override],
    /// Those who can be paged.
    pub present: &'a [MemberId],
}

impl Rota<'_> {
    /// Of overrides that overlap, the newest holds.
    pub fn at(&self, time: Time) -> Option<Holder> {
        let covering = self.overrides.iter().filter(|each| {
            (each.starts_at..each.ends_at).contains(&time) && self.present.contains(&each.member_id)
        });
        let by_layer = || {
            self.layers
                .iter()
                .rev()
                .filter_map(|layer| layer.member_at(time, &self.zone))
                .find(|member| self.present.contains(member))
        };
        covering
            .max_by_key(|each| each.id)
            .map(|each| (each.member_id, Some(each.id)))
            .or_else(|| Some((by_layer()?, None)))
    }

    /// All of `within`, in stretches that each have one holder or none.
    pub fn shifts(&self, within: Range<Time>) -> Vec<(Range<Time>, Option<Holder>)> {
        let edges = self.layers.iter().flat_map(|layer| layer.edges(&within, &self.zone));
        let edges = edges.chain(self.overrides.iter().flat_map(|each| [each.starts_at, each.ends_at]));
        let mut shifts: Vec<(Range<Time>, _)> = Vec::new();
        for start in edges.chain([within.start]).filter(|edge| within.contains(edge)).collect::<BTreeSet<_>>()
        {
            let holder = self.at(start);
            match shifts.last_mut() {
                Some((_, last)) if *last == holder => continue,
                Some((last, _)) => last.end = start,
                None => {}
            }
            shifts.push((start..within.end, holder));
        }
        shifts
    }
}

#[cfg(test)]
mod tests {
    use proptest::{prelude::*, test_runner::RngSeed};

    use super::*;
    use crate::clock::{MINUTE, days};

    fn person(number: usize) -> MemberId {
        MemberId(uuid::Uuid::from_u128(number as u128))
    }

    fn time(text: &str) -> Time {
        text.parse::<jiff::Timestamp>().unwrap().into()
    }

    fn layer(rotation: Rotation, starts_at: DateTime, people: usize) -> Layer {
        Layer {
            name: String::new(),
            member_ids: (0..people).map(person).collect(),
            rotation,
            shift_hours: None,
            starts_at,
            limits: vec![],
        }
    }

    fn shifts(zone: &str, layer: &Layer, within: Range<Time>) -> Vec<(Range<Time>, Option<Holder>)> {
        Rota {
            zone: clock::zone(zone),
            layers: std::slice::from_ref(layer),
            overrides: &[],
            present: &layer.member_ids,
        }
        .shifts(within)
    }

    #[test]
    fn a_weekly_hand_off_stays_at_its_local_time_across_a_clock_change() {
        let weekly = layer(Rotation::Weekly, "2026-03-16T08:30".parse().unwrap(), 2);
        let found = shifts("Europe/London", &weekly, time("2026-03-23T08:30Z")..time("2026-04-06T07:30Z"));
        assert_eq!(
            found,
            [
                (time("2026-03-23T08:30Z")..time("2026-03-30T07:30Z"), Some((person(1), None))),
                (time("2026-03-30T07:30Z")..time("2026-04-06T07:30Z"), Some((person(0), None))),
            ]
        );
    }

    /// Each zone with a day on which its clocks change: by an hour, by half of one, by two, and at midnight.
    const CHANGES: [(&str, &str); 9] = [
        ("Europe/London", "2026-03-29"),
        ("Europe/London", "2026-10-25"),
        ("America/New_York", "2026-11-01"),
        ("Australia/Lord_Howe", "2026-04-05"),
        ("Australia/Lord_Howe", "2026-10-04"),
        ("Antarctica/Troll", "2026-03-29"),
        ("America/Santiago", "2026-09-06"),
        ("America/Santiago", "2026-04-05"),
        ("Asia/Kathmandu", "2026-06-01"),
    ];

    proptest! {
        #![proptest_config(ProptestConfig { cases: 96, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

        #[test]
        fn exactly_one_person_of_a_layer_is_on_call_at_every_covered_instant(
            (name, day) in prop::sample::select(&CHANGES[..]),
            hours in prop::sample::select(&[1i64, 2, 8, 12, 24, 168][..]),
            quarters_before in 0..700i64,
            people in 1..5usize,
            limit in prop::option::of((0..24i8, 0..24i8)),
        ) {
            let (zone, midnight) = (clock::zone(name), day.parse::<Date>().unwrap().at(0, 0, 0, 0));
            let mut layer = Layer { shift_hours: Some(hours), ..layer(Rotation::Custom, midnight - SignedDuration::from_mins(quarters_before * 15), people) };
            let weekdays = vec![Weekday::Saturday, Weekday::Sunday];
            layer.limits.extend(limit.map(|(from, until)| Hours { weekdays, from: civil::time(from, 0, 0, 0), until: civil::time(until, 0, 0, 0) }));
            let start = clock::instant(midnight, &zone).unwrap() - days(1);
            let found = shifts(name, &layer, start..start + days(3));

            // The model lists every hand-off from the very first, and takes the latest turn that has begun.
            let hand_offs: Vec<_> = (0..260 / hours + 2).map(|turn| clock::instant(layer.starts_at + (turn * hours).hours(), &zone).unwrap()).collect();
            let working: Vec<_> = (-2..4).flat_map(|offset| layer.limits.first()?.on(midnight.date() + offset.days(), &zone)).collect();
            for instant in (0..288).map(|quarter| start + MINUTE * 15 * quarter) {
                let holders: Vec<_> = found.iter().filter(|(stretch, _)| stretch.contains(&instant)).map(|(_, holder)| holder.map(|holder| holder.0)).collect();
                let is_covered = limit.is_none() || working.iter().any(|hours| hours.contains(&instant));
                let expected = hand_offs.iter().rposition(|hand_off| *hand_off <= instant).filter(|_| is_covered).map(|turn| person(turn % people));
                prop_assert_eq!(holders, vec![expected], "at {}", instant.timestamp());
            }
        }
    }
}
