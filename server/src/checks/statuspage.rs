//! The dependency check: what another vendor's page says, through Statuspage's public API.

use super::{Check, checker::Run, exchange::get_json};
use crate::{
    egress::{Failure, Policy},
    prelude::*,
    text,
};

#[derive(Deserialize)]
struct Summary {
    status: Banner,
    #[serde(default)]
    components: Vec<Component>,
    #[serde(default)]
    incidents: Vec<Incident>,
}

#[derive(Deserialize)]
struct Banner {
    indicator: String,
    description: String,
}

#[derive(Deserialize)]
struct Component {
    id: String,
    name: String,
    status: String,
}

#[derive(Deserialize)]
struct Incident {
    name: String,
}

/// The path of the page, also when given the address of part of its API.
pub fn root_of(url: &url::Url) -> &str {
    url.path().split("/api/v2").next().unwrap_or_default().trim_end_matches('/')
}

pub fn vet(check: &mut Check, policy: &Policy) -> Result {
    let mut url = policy.parse_url("url", &check.url)?;
    let root = root_of(&url).to_owned();
    url.set_path(&root);
    url.set_query(None);
    url.set_fragment(None);
    check.set_url(url);
    Ok(())
}

/// A status page that cannot be read says nothing about the vendor's service.
pub fn unanswered(why: impl std::fmt::Display) -> Failure {
    Failure::Ours(format!("The vendor's status page could not be read. {why}"))
}

pub async fn run(run: &mut Run<'_>) -> Result<(), Failure> {
    let url = format!("{}/api/v2/summary.json", run.check.url.trim_end_matches('/'));
    let summary = get_json::<Summary>(run, &url).await.map_err(unanswered)?;
    let summary = summary.ok_or_else(|| unanswered("It has no Statuspage API at this address"))?;
    run.evidence.quote(&Vec::from_iter(summary.incidents.iter().map(|incident| &*incident.name)).join("\n"));
    let (state, words) = match &run.check.component {
        None => (&summary.status.indicator, summary.status.description),
        Some(wanted) => {
            let is_wanted = |part: &&Component| {
                part.id == *wanted || part.name.trim().to_lowercase() == wanted.to_lowercase()
            };
            let part = summary.components.iter().find(is_wanted).ok_or_else(|| {
                let names = Vec::from_iter(summary.components.iter().map(|part| &*part.name)).join(", ");
                Failure::Ours(format!("The vendor's page has no component \"{wanted}\". It has: {names}"))
            })?;
            (&part.status, format!("{} for {}", part.status.replace('_', " "), part.name))
        }
    };
    let words = format!("The vendor reports: {}", text::excerpt(&words, 300));
    match state.as_str() {
        "none" | "operational" => {}
        "major" | "critical" | "major_outage" => return Err(Failure::Theirs(words)),
        _ => run.concern = Some(words),
    }
    Ok(())
}
