//! `belfry status`.

use serde_json::json;

use super::client::{Api, Exit, NOT_ALL_WELL};
use crate::manifest::{items, words};

pub async fn run(as_json: bool) -> anyhow::Result<()> {
    let dashboard = Api::from_environment()?.get("/dashboard").await?;
    let (services, incidents) = (items(&dashboard["services"]), items(&dashboard["open_incidents"]));
    if as_json {
        say!(
            "{:#}",
            json!({ "status": dashboard["status"], "services": services, "open_incidents": incidents })
        );
    } else {
        for service in services {
            say!("{:<22}{}", words(&service["status"]).replace('_', " "), words(&service["name"]));
        }
        for incident in incidents {
            let who = incident["acknowledged_by"]
                .as_str()
                .map_or("not acknowledged".into(), |name| format!("with {name}"));
            say!(
                "\n{}\n  {}, {}, {who}\n  {}",
                words(&incident["title"]),
                words(&incident["severity"]),
                words(&incident["status"]),
                words(&incident["id"])
            );
        }
    }
    let is_troubled = |status: &str| status.ends_with("outage") || status.starts_with("degraded");
    match incidents.is_empty() && !is_troubled(words(&dashboard["status"])) {
        true => Ok(()),
        false => Err(Exit(NOT_ALL_WELL, String::new()).into()),
    }
}
