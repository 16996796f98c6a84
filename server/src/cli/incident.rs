//! `belfry incident`.

use clap::Subcommand;
use serde_json::{Value, json};
use uuid::Uuid;

use super::client::{Api, only, show};
use crate::manifest::words;

#[derive(Subcommand)]
pub enum Task {
    /// Open an incident, and print its id
    Open {
        title: String,
        /// The first public update, in Markdown
        #[arg(short, long)]
        message: Option<String>,
        /// An affected service, by slug, name or id; may be repeated
        #[arg(short, long = "service")]
        services: Vec<String>,
        #[arg(long, value_parser = ["minor", "major", "critical"])]
        severity: Option<String>,
        /// What its services show meanwhile
        #[arg(long, value_parser = ["degraded_performance", "partial_outage", "major_outage"])]
        service_status: Option<String>,
        /// Keep it from customers
        #[arg(long)]
        staff_only: bool,
    },
    /// Post a public update
    Update {
        /// May be left out while only one is open
        id: Option<Uuid>,
        #[arg(short, long)]
        message: String,
        #[arg(long, value_parser = ["investigating", "identified", "monitoring", "resolved"])]
        status: Option<String>,
    },
    /// Take an incident, which stops its paging
    #[command(alias = "ack")]
    Acknowledge {
        /// May be left out while only one is open
        id: Option<Uuid>,
    },
    /// Resolve an incident
    Resolve {
        /// May be left out while only one is open
        id: Option<Uuid>,
        #[arg(short, long)]
        message: Option<String>,
    },
}

pub async fn run(task: Task, as_json: bool) -> anyhow::Result<()> {
    let api = Api::from_environment()?;
    let path = async |id: Option<Uuid>| match id {
        Some(id) => anyhow::Ok(format!("/incidents/{id}")),
        None => Ok(format!(
            "/incidents/{}",
            words(&only(api.list("/incidents?state=open").await?.iter(), "open incident", "title")?["id"])
        )),
    };
    let (incident, sentence): (Value, _) = match task {
        Task::Open { title, message, services, severity, service_status, staff_only } => {
            let new = json!({ "title": title, "body": message, "service_ids": api.services(&services).await?, "severity": severity,
                "service_status": service_status, "is_public": !staff_only });
            (api.post("/incidents", &new).await?, "Opened")
        }
        Task::Update { id, message, status } => {
            let path = path(id).await?;
            api.post::<Value>(&format!("{path}/updates"), &json!({ "body": message, "status": status }))
                .await?;
            (api.get(&path).await?, "Updated")
        }
        Task::Acknowledge { id } => {
            (api.post(&format!("{}/acknowledge", path(id).await?), &json!({})).await?, "Acknowledged")
        }
        Task::Resolve { id, message } => {
            let patch = json!({ "status": "resolved", "body": message });
            (
                api.send(reqwest::Method::PATCH, &path(id).await?, Some(&patch)).await?.json().await?,
                "Resolved",
            )
        }
    };
    show(&incident, as_json, sentence);
    Ok(())
}
