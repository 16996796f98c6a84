//! Sends the acknowledgements that were pressed on notifications, for as long as that takes.

use std::convert::Infallible;

use tokio::time::timeout;

use super::Watch;
use super::desk::Desk;
use crate::acknowledgements::Acknowledgement;
use crate::alerts::{Alert, Topic};
use crate::api::Acknowledged;
use crate::error::{Error, Result};

pub async fn run(desk: &Desk) -> Infallible {
    let Watch { acknowledgements, outlet, timing, .. } = &*desk.watch;
    let (mut unsent, mut covered) = (acknowledgements.unsent(), desk.covered.subscribe());
    // One from an earlier run could overtake the first list of incidents, which would then page for it.
    if !desk.is_covered() {
        timeout(timing.longest_retry, covered.changed()).await.ok();
    }
    let mut failures = 0_u32;
    loop {
        let batch = unsent.borrow_and_update().clone();
        let mut has_failed = false;
        for acknowledgement in &batch {
            match send(desk, acknowledgement).await {
                Ok(()) => acknowledgements.remove(acknowledgement),
                Err(error) => {
                    tracing::warn!(?error, "could not send an acknowledgement");
                    has_failed = true;
                }
            }
        }
        if has_failed {
            if failures == 0 {
                desk.watch.alert(Alert::acknowledgement_unsent());
            }
            tokio::select! {
                () = desk.back_off(failures) => {}
                _ = unsent.changed() => {}
            }
            failures = failures.saturating_add(1);
        } else {
            if std::mem::take(&mut failures) > 0 {
                outlet.withdraw(Topic::UnsentAcknowledgement);
            }
            unsent.changed().await.ok();
        }
    }
}

/// Ok means that there is nothing more to do about it.
async fn send(desk: &Desk, acknowledgement: &Acknowledgement) -> Result<()> {
    let Acknowledgement { organization, member_id, incident } = acknowledgement;
    if !desk.is_member(member_id).ok_or(Error::Silent)? {
        return Ok(());
    }
    match desk.watch.client.acknowledge(organization, incident).await? {
        Acknowledged::At(time) => desk.with_announcer(|announcer| announcer.confirm(incident, time)),
        Acknowledged::Needless => {}
        Acknowledged::Refused(reason) => desk.watch.alert(Alert::acknowledgement_refused(&reason)),
    }
    Ok(())
}
