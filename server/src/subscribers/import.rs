//! Adds the subscribers that a file lists.

use std::collections::HashSet;

use super::{
    Subscriber, SubscriberKind,
    list_file::{self, Line},
    store,
};
use crate::{
    http::{Access, Configure},
    members,
    pages::Page,
    plans::Quota,
    prelude::*,
    services::{self, Service},
};

/// Rows to a transaction, so that a long list never keeps a page waiting for the database.
const BATCH: usize = 512;

#[derive(Default, Serialize, ToSchema)]
pub struct ImportReport {
    imported: usize,
    skipped: Vec<SkippedRow>,
}

#[derive(Serialize, ToSchema)]
struct SkippedRow {
    /// Counted from 1, as a spreadsheet shows it.
    row: usize,
    reason: String,
}

struct Batch<'a> {
    page: &'a Page,
    name: String,
}

impl Serialize for Batch<'_> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serde_json::json!({ "status_page_id": self.page.id }).serialize(serializer)
    }
}

impl Subject for Batch<'_> {
    const KIND: &'static str = "subscriber";
    const ON_PAGES: bool = false;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.page.id.0, &self.name)
    }
}

/// They arrive confirmed and are sent nothing. Importing a file again adds only what is missing.
pub async fn import(access: &Access<Configure>, page: &Page, file: bytes::Bytes) -> Result<ImportReport> {
    let lines = tokio::task::spawn_blocking(move || list_file::read(&file)).await??;
    let services = services::on_page(&mut access.read(), page.id).await?;
    let (mut report, mut seen) = (ImportReport::default(), HashSet::new());
    let mut chunks = lines.chunks(BATCH).enumerate().peekable();
    while let Some((index, lines)) = chunks.next() {
        let mut change = access.change().await?;
        if index == 0 {
            members::ensure_may_mail_others(&mut change).await?;
            super::ensure_room(&mut change).await?;
        }
        add(&mut change, page, &services, lines, &mut seen, &mut report).await?;
        if chunks.peek().is_none() && report.imported > 0 {
            change
                .audit("imported", &Batch { page, name: format!("{} to {}", report.imported, page.title) })
                .await?;
            change.announce("imported", &Batch { page, name: String::new() }).await?;
        }
        change.commit().await?;
    }
    Ok(report)
}

async fn add<'a>(
    change: &mut Change,
    page: &Page,
    services: &[Service],
    lines: &'a [Line],
    seen: &mut HashSet<&'a str>,
    report: &mut ImportReport,
) -> Result {
    let addresses: Vec<_> =
        lines.iter().filter_map(|(_, line)| Some(line.as_ref().ok()?.0.as_str())).collect();
    let known: HashSet<_> =
        store::among(change, page.id, &addresses).await?.into_iter().map(|known| known.address).collect();
    let used =
        if change.plan().limit(Quota::Subscribers).is_some() { store::count(change).await? } else { 0 };
    let mut added = Vec::new();
    for (row, line) in lines {
        let outcome = line.as_ref().map_err(String::clone).and_then(|(email, names)| {
            let service_ids = Stored(named(services, names)?);
            if !seen.insert(email) {
                return Err(format!("{email} is in an earlier row too."));
            }
            if known.contains(email) {
                return Err(format!("{email} is on the list already."));
            }
            change
                .plan()
                .room(Quota::Subscribers, used + added.len() as i64)
                .map_err(|refusal| refusal.detail)?;
            let blank = Subscriber::new(page.id, SubscriberKind::Email, change.now);
            Ok(Subscriber { address: email.clone(), service_ids, confirmed_at: Some(change.now), ..blank })
        });
        match outcome {
            Ok(subscriber) => added.push(subscriber),
            Err(reason) => report.skipped.push(SkippedRow { row: *row, reason }),
        }
    }
    report.imported += added.len();
    change.insert_all(&added).await
}

/// A name that is no service's is tried as a list with commas.
fn named(services: &[Service], names: &[String]) -> Result<Vec<ServiceId>, String> {
    let plain = |name: &str| crate::text::one_line(name).to_lowercase();
    let find = |name: &str| {
        if name.contains(char::REPLACEMENT_CHARACTER) {
            return Err(
                "A service's name cannot be read. Save the file as CSV UTF-8 and import it again.".into()
            );
        }
        let name = plain(name);
        let service = services.iter().find(|service| service.slug == name || plain(&service.name) == name);
        service.map(|service| service.id).ok_or_else(|| {
            format!(
                "The page has no service \"{}\". Add it, or empty this cell.",
                crate::text::excerpt(&name, 80)
            )
        })
    };
    let each =
        |name: &String| find(name).map_or_else(|_| name.split(',').map(find).collect(), |id| vec![Ok(id)]);
    names.iter().flat_map(each).collect()
}
