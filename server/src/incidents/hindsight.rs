//! What is written afterwards: corrections to an update, and the post-mortem.

use super::{EntryKind, IncidentUpdate, IncidentView, draft::Draft, note, store};
use crate::{
    prelude::*,
    subscribers::{self, News},
    text,
};

pub const POSTMORTEM_LIMIT: usize = 100_000;

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Correction {
    body: Option<String>,
    /// Must stay between the updates before and after it.
    created_at: Option<Time>,
}

/// Nobody is told again. The page says that the update was edited, and the timeline keeps what it said.
pub async fn correct(change: &mut Change, id: UpdateId, correction: Correction) -> Result<IncidentUpdate> {
    let before: IncidentUpdate = change.get(id).await?;
    let (draft, mut update) = (Draft::load(change, before.incident_id).await?, before.clone());
    text::set_checked(&mut update.body, "body", correction.body, |field, typed| {
        text::required(field, text::body(field, typed)?)
    })?;
    if let Some(time) = correction.created_at.filter(|time| *time != before.created_at) {
        let others = store::updates(change, &[update.incident_id]).await?;
        let is_passed = |other: &IncidentUpdate| {
            other.id < id && other.created_at > time || other.id > id && other.created_at < time
        };
        if time > change.now || others.iter().any(is_passed) {
            return Err(Error::invalid(
                "created_at",
                "Use a past time between the updates before and after this one.",
            ));
        }
        update.created_at = time;
    }
    if (&update.body, update.created_at) == (&before.body, before.created_at) {
        return Ok(before);
    }
    update.edited_at = Some(change.now);
    change.save(&update).await?;
    let text = match update.body == before.body {
        true => "Corrected the time of an update".into(),
        false => format!("Corrected an update that said: {}", before.body),
    };
    note(change, update.incident_id, EntryKind::Changed, text).await?;
    change.withdraw_pages();
    draft.settle(change, "update_corrected").await.map(|_| update)
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct PostmortemPatch {
    /// Markdown, up to 100,000 characters. Empty removes it.
    body: Option<String>,
    /// Until this is true, only staff see it.
    is_published: Option<bool>,
    /// Whether publishing it tells subscribers. Defaults to true.
    notify: Option<bool>,
}

pub async fn write_postmortem(
    change: &mut Change,
    id: IncidentId,
    patch: PostmortemPatch,
) -> Result<IncidentView> {
    let mut draft = Draft::load(change, id).await?;
    let incident = &mut draft.incident;
    if let Some(typed) = patch.body {
        incident.postmortem =
            Some(text::paragraphs("body", &typed, POSTMORTEM_LIMIT)?).filter(|body| !body.is_empty());
    }
    let was_published = incident.postmortem_published_at.is_some();
    let is_published = patch.is_published.unwrap_or(was_published && incident.postmortem.is_some());
    if is_published && incident.postmortem.is_none() {
        return Err(Error::invalid("body", "Write the post-mortem before publishing it."));
    }
    if is_published && !was_published && incident.resolved_at.is_none() {
        return Err(Error::conflict("Resolve the incident before publishing its post-mortem."));
    }
    incident.postmortem_published_at =
        incident.postmortem_published_at.or(Some(change.now)).filter(|_| is_published);
    if is_published != was_published {
        let text = if is_published { "Published the post-mortem" } else { "Withdrew the post-mortem" };
        note(change, id, EntryKind::Changed, text.into()).await?;
    }
    if was_published {
        change.withdraw_pages();
    }
    let view = draft.settle(change, "postmortem_written").await?;
    if is_published && !was_published && patch.notify.unwrap_or(true) {
        subscribers::tell(change, &view.pages, Some(id), News::Postmortem { incident: id }).await?;
    }
    Ok(view)
}
