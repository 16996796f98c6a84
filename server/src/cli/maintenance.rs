//! `belfry maintenance`: a window around a deploy.

use std::time::Duration;

use anyhow::Context;
use clap::Subcommand;
use reqwest::Method;
use serde_json::{Value, json};
use uuid::Uuid;

use super::client::{Api, only, show};
use crate::{
    clock::{self, Time},
    manifest::words,
};

#[derive(Subcommand)]
pub enum Task {
    /// Start a window now, and print its id
    Start {
        title: String,
        /// When it ends by itself, in case nothing ends it
        #[arg(long = "for", default_value = "1h", value_parser = length, value_name = "LENGTH")]
        length: Duration,
        /// A service that it covers, by slug, name or id; may be repeated. With none, the whole default page
        #[arg(short, long = "service")]
        services: Vec<String>,
        /// For customers, in Markdown
        #[arg(short, long)]
        message: Option<String>,
        /// Also tell subscribers
        #[arg(long)]
        notify: bool,
    },
    /// End a window now
    End {
        /// May be left out while only one is under way
        id: Option<Uuid>,
    },
}

fn length(typed: &str) -> Result<Duration, &'static str> {
    clock::read_length(typed).ok_or("write a length such as 90s, 30m or 2h")
}

pub async fn run(task: Task, as_json: bool) -> anyhow::Result<()> {
    let api = Api::from_environment()?;
    let (maintenance, sentence): (Value, _) = match task {
        Task::Start { title, length, services, message, notify } => {
            // By the server's clock, or a machine that runs ahead would deploy before the window has begun.
            let reply = api.send(Method::GET, "/server", None).await?;
            let date = reply.headers().get("date").context("the server does not give its time")?;
            let now = Time::from(jiff::fmt::rfc2822::DateTimeParser::new().parse_timestamp(date)?);
            let new = json!({ "title": title, "body": message, "service_ids": api.services(&services).await?, "notify": notify,
                "starts_at": now, "ends_at": now + length });
            (api.post("/maintenances", &new).await?, "Started")
        }
        Task::End { id } => {
            let all = api.list("/maintenances").await?;
            let is_meant =
                |each: &&Value| id.map_or(each["status"] == "in_progress", |id| each["id"] == id.to_string());
            match only(all.iter().filter(is_meant), "such maintenance under way", "title")? {
                // A deploy that outlasts its window must not fail, or skip the next one.
                over if over["status"] != "in_progress" => (over.clone(), "Not under way"),
                running => (
                    api.post(&format!("/maintenances/{}/end", words(&running["id"])), &json!({})).await?,
                    "Ended",
                ),
            }
        }
    };
    show(&maintenance, as_json, sentence);
    Ok(())
}
