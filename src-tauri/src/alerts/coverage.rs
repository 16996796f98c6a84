//! Notices when an organization's alerts stop, so that nobody believes they are covered when they are not.

use std::path::PathBuf;

use super::Alert;
use crate::api::{Me, Organization};
use crate::json_file;

/// The organizations as last seen. They are kept in a file, since one can be lost while the app is off.
pub struct Coverage {
    file: PathBuf,
    known: Me,
}

impl Coverage {
    pub fn load(file: PathBuf) -> Self {
        Self { known: json_file::load(&file), file }
    }

    /// One alert for each loss since the last call, except of organizations that the person `gave_up`.
    pub fn update(&mut self, now: &Me, gave_up: impl Fn(&Organization) -> bool) -> Vec<Alert> {
        if self.known == *now {
            return Vec::new();
        }
        let mut before = std::mem::replace(&mut self.known, now.clone());
        if before.user != now.user {
            before.organizations.clear();
        }
        if let Err(error) = json_file::save(&self.file, now) {
            tracing::warn!(%error, "could not save the list of organizations");
        }

        let removed = before
            .organizations
            .iter()
            .filter(|old| old.gives_alerts() && now.organization(&old.id).is_none() && !gave_up(old));
        let paused = now.organizations.iter().filter(|new| {
            !new.gives_alerts() && before.organization(&new.id).is_none_or(Organization::gives_alerts)
        });
        removed.chain(paused).map(Alert::lost).collect()
    }
}

#[cfg(test)]
mod tests {
    use tempfile::{TempDir, tempdir};

    use super::*;
    use crate::testing::{me, organization, paused};

    /// Each call stands for a new start of the app.
    fn alerts(home: &TempDir, now: &Me) -> Vec<Alert> {
        Coverage::load(home.path().join("organizations.json")).update(now, |_| false)
    }

    #[test]
    fn an_organization_lost_while_the_app_was_off_is_announced_once() {
        let home = tempdir().unwrap();
        assert_eq!(alerts(&home, &me("ana", [organization("Acme"), organization("Globex")])), []);

        let now = me("ana", [organization("Acme")]);

        assert_eq!(alerts(&home, &now), [Alert::lost(&organization("Globex"))]);
        assert_eq!(alerts(&home, &now), []);
    }

    #[test]
    fn each_pause_is_announced_once_and_a_removal_during_it_is_no_further_loss() {
        let home = tempdir().unwrap();
        let history = [
            me("ana", [paused("Acme")]),
            me("ana", [paused("Acme"), organization("Globex")]),
            me("ana", [organization("Acme"), organization("Globex")]),
            me("ana", [paused("Acme"), organization("Globex")]),
            me("ana", [organization("Globex")]),
        ];
        assert_eq!(history.map(|now| alerts(&home, &now).len()), [1, 0, 0, 1, 0]);
    }

    #[test]
    fn another_persons_organizations_are_no_loss() {
        let home = tempdir().unwrap();
        alerts(&home, &me("ana", [organization("Acme")]));
        assert_eq!(alerts(&home, &me("ben", [organization("Globex")])), []);
    }
}
