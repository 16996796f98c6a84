//! How this computer alerts: sound, quiet hours and mute.

use std::convert::Infallible;
use std::path::PathBuf;
use std::time::Duration;

use jiff::civil::Time;
use jiff::{SignedDuration, Timestamp, ZonedDateTime};
use serde::{Deserialize, Serialize, Serializer};
use tokio::sync::watch;

use crate::alerts::{Alert, Hush, Sound};
use crate::error::{Error, Result};
use crate::json_file;

/// Mirrored by `Preferences` in `ui/src/platform/types.ts`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, rename_all = "camelCase")]
pub struct Preferences {
    pub sound: bool,
    pub quiet_hours: Option<QuietHours>,
    pub muted_until: Option<Timestamp>,
}

impl Default for Preferences {
    fn default() -> Self {
        Self { sound: true, quiet_hours: None, muted_until: None }
    }
}

/// On this computer's clock, so that they travel with the person.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct QuietHours {
    #[serde(serialize_with = "hour_and_minute")]
    from: Time,
    #[serde(serialize_with = "hour_and_minute")]
    until: Time,
}

fn hour_and_minute<S: Serializer>(time: &Time, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(&time.strftime("%H:%M"))
}

impl QuietHours {
    fn contain(self, time: Time) -> bool {
        if self.from <= self.until {
            self.from <= time && time < self.until
        } else {
            self.from <= time || time < self.until
        }
    }
}

impl Preferences {
    pub fn hush(&self, now: &ZonedDateTime) -> Option<Hush> {
        if self.muted_until.is_some_and(|until| now.timestamp() < until) {
            Some(Hush::Muted)
        } else {
            self.quiet_hours.filter(|hours| hours.contain(now.time())).map(|_| Hush::QuietHours)
        }
    }

    /// Takes away a sound that the person does not want now.
    pub fn soften(&self, mut alert: Alert) -> Alert {
        let is_hushed = self.hush(&ZonedDateTime::now()).is_some();
        alert.sound = alert.sound.filter(|sound| self.sound && (*sound == Sound::Alarm || !is_hushed));
        alert
    }

    /// No minutes unmutes.
    pub fn mute(&mut self, minutes: u16) {
        let length = SignedDuration::from_mins(minutes.into());
        self.muted_until = Timestamp::now().checked_add(length).ok().filter(|_| minutes > 0);
    }
}

pub struct PreferenceStore {
    file: PathBuf,
    current: watch::Sender<Preferences>,
}

impl PreferenceStore {
    pub fn load(file: PathBuf) -> Self {
        Self { current: watch::Sender::new(json_file::load(&file)), file }
    }

    pub fn get(&self) -> Preferences {
        self.current.borrow().clone()
    }

    pub fn subscribe(&self) -> watch::Receiver<Preferences> {
        self.current.subscribe()
    }

    /// The change holds for this run even if it cannot be saved: a full disk must not prevent unmuting.
    pub fn change(&self, edit: impl FnOnce(&mut Preferences)) -> Result<()> {
        let mut saved = Ok(());
        self.current.send_modify(|current| {
            edit(current);
            saved = json_file::save(&self.file, current);
        });
        saved.map_err(Error::SaveSettings)
    }

    /// Clears each mute that has run out, so that the tray and the console stop showing it.
    pub async fn end_mutes(&self) -> Infallible {
        let mut changes = self.subscribe();
        loop {
            changes.wait_for(|now| now.muted_until.is_some()).await.ok();
            self.current
                .send_if_modified(|now| now.muted_until.take_if(|end| *end <= Timestamp::now()).is_some());
            // One long timer would stand still while the computer sleeps.
            tokio::time::sleep(Duration::from_secs(5)).await;
        }
    }
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn hush_at(preferences: &Preferences, time: &str) -> Option<Hush> {
        preferences.hush(&format!("2026-03-01T{time}[Asia/Tokyo]").parse().unwrap())
    }

    fn quiet(from: &str, until: &str) -> Preferences {
        serde_json::from_value(json!({ "quietHours": { "from": from, "until": until } })).unwrap()
    }

    #[test]
    fn quiet_hours_follow_the_local_clock_and_may_span_midnight() {
        let times = ["21:59", "22:00", "03:00", "06:59", "07:00", "12:30"];
        let hushed = |preferences| times.map(|time| hush_at(&preferences, time).is_some());
        assert_eq!(hushed(quiet("22:00", "07:00")), [false, true, true, true, false, false]);
        assert_eq!(hushed(quiet("07:00", "22:00")), [true, false, false, false, true, true]);
    }

    #[test]
    fn a_mute_outranks_quiet_hours_until_it_ends() {
        let muted_until = Some("2026-03-01T03:00+09:00".parse().unwrap());
        let preferences = Preferences { muted_until, ..quiet("22:00", "07:00") };
        assert_eq!(hush_at(&preferences, "02:59"), Some(Hush::Muted));
        assert_eq!(hush_at(&preferences, "03:00"), Some(Hush::QuietHours));
    }

    #[test]
    fn only_turning_sound_off_silences_a_page() {
        let sounds = |preferences: &Preferences| {
            [Alert::test(), Alert::signed_out()].map(|alert| preferences.soften(alert).sound)
        };
        let mut preferences = Preferences::default();
        assert_eq!(sounds(&preferences), [Some(Sound::Alarm), Some(Sound::Chime)]);
        preferences.mute(30);
        assert_eq!(sounds(&preferences), [Some(Sound::Alarm), None]);
        preferences.sound = false;
        assert_eq!(sounds(&preferences), [None, None]);
    }

    #[tokio::test]
    async fn preferences_outlive_a_restart_and_a_mute_that_ran_out_meanwhile_is_cleared() {
        let home = tempfile::tempdir().unwrap();
        let launch = || PreferenceStore::load(home.path().join("preferences.json"));
        let night = quiet("22:00", "07:00");
        let muted = Preferences { muted_until: Some(Timestamp::UNIX_EPOCH), ..night.clone() };
        launch().change(|all| *all = muted.clone()).unwrap();

        let store = launch();
        assert_eq!(store.get(), muted);
        let mut changes = store.subscribe();
        tokio::select! {
            never = store.end_mutes() => match never {},
            _ = changes.changed() => assert_eq!(store.get(), night),
        }
    }
}
