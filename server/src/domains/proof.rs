//! Proving by DNS that a domain is a page's.

use axum::http::StatusCode;

use crate::{
    change::Actor,
    clock::days,
    pages::{self, Page},
    prelude::*,
    secrets,
};

/// The name and the value of the TXT record.
pub fn record(page: PageId, domain: &str) -> (String, String) {
    // No secret is needed: only whoever controls the domain can publish it, and it fits one page.
    (
        format!("_belfry.{domain}"),
        format!("belfry-page={}", &secrets::fingerprint(format!("{page} {domain}"))[..32]),
    )
}

fn unproven(detail: String) -> Error {
    Error::new(StatusCode::CONFLICT, "domain_unproven", detail)
}

pub async fn verify(app: &App, scope: Scope, page: &Page, actor: Option<Actor>) -> Result {
    let domain = page
        .custom_domain
        .as_deref()
        .ok_or_else(|| Error::conflict("Give the page a custom domain first."))?;
    let (name, value) = record(page.id, domain);
    let found =
        app.egress.resolver.text_records(&name).await.map_err(|failure| unproven(format!("{failure}.")))?;
    let is_found = |value: &str| found.iter().any(|text| text.trim().trim_matches('"') == value);
    if !is_found(&value) {
        let seen = if found.is_empty() {
            "has no TXT record yet"
        } else {
            "has a TXT record, but with another value"
        };
        return Err(unproven(format!("{name} {seen}. A change in DNS can take a while to show.")));
    }
    // A domain follows its DNS, so that whoever had it before cannot keep it.
    if let Some(holder) =
        pages::by_domain(&mut app.db.read(), domain).await?.filter(|holder| holder.row.id != page.id)
    {
        if is_found(&record(holder.row.id, domain).1) {
            return Err(unproven(format!("{name} also has the record of another page. Remove that one.")));
        }
        let mut change = Change::begin(app, holder.scope, None).await?;
        pages::note_proof(&mut change, holder.row.id, domain, false).await?;
        change.commit().await?;
    }
    let mut change = Change::begin(app, scope, actor).await?;
    pages::note_proof(&mut change, page.id, domain, true).await?;
    change.commit().await?;
    super::reload(app).await
}

/// Keeps looking for the records of the domains that were set in the last week.
pub async fn verify_pending(app: &App) -> Result {
    for Across { row, scope } in pages::unproven_since(&mut app.db.read(), app.now() - days(7)).await? {
        match verify(app, scope, &row, None).await {
            Err(not_yet) if not_yet.status.is_client_error() => {}
            outcome => outcome?,
        }
    }
    Ok(())
}
