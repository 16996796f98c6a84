//! The commands' line to a server, and the exit codes that say how it went.

use std::time::Duration;

use anyhow::{Context, anyhow};
use reqwest::{Method, Response, StatusCode, redirect};
use serde::de::DeserializeOwned;
use serde_json::Value;

use crate::manifest::{items, words};

/// An end with a code of its own. 1 is any other failure, and 2 a wrong command line.
#[derive(Debug, thiserror::Error)]
#[error("{1}")]
pub struct Exit(pub u8, pub String);

/// The command worked, and its answer is no: something is not operational, or the file differs.
pub const NOT_ALL_WELL: u8 = 3;
const NOT_ALLOWED: u8 = 4;
pub const UNREACHABLE: u8 = 5;

pub struct Api {
    client: reqwest::Client,
    base: String,
    token: String,
    organization: Option<String>,
}

impl Api {
    pub fn from_environment() -> anyhow::Result<Self> {
        let setting = |name| {
            std::env::var(name).ok().map(|value| value.trim().to_owned()).filter(|value| !value.is_empty())
        };
        let base = setting("BELFRY_URL").context("BELFRY_URL: set it to the server's address")?;
        let client = reqwest::Client::builder()
            .redirect(redirect::Policy::none())
            .connect_timeout(Duration::from_secs(10));
        Ok(Self {
            client: client.read_timeout(Duration::from_secs(300)).build()?,
            base: crate::config::base_url(&base).context("BELFRY_URL")?,
            token: setting("BELFRY_TOKEN")
                .ok_or_else(|| Exit(NOT_ALLOWED, "BELFRY_TOKEN: set it to an API key".into()))?,
            organization: setting("BELFRY_ORGANIZATION"),
        })
    }

    pub async fn send(&self, method: Method, path: &str, body: Option<&Value>) -> anyhow::Result<Response> {
        let mut waits = 0..10;
        loop {
            let mut request = self
                .client
                .request(method.clone(), format!("{}/api/v1{path}", self.base))
                .bearer_auth(&self.token);
            request = self
                .organization
                .iter()
                .fold(request, |request, name| request.header("x-organization", name));
            let sent = body.into_iter().fold(request, |request, body| request.json(body)).send().await;
            let reply = sent.map_err(|error| {
                Exit(UNREACHABLE, format!("{}: {}", self.base, crate::egress::Failure::from(error)))
            })?;
            let status = reply.status();
            if status.is_success() {
                return Ok(reply);
            } else if status == StatusCode::TOO_MANY_REQUESTS && waits.next().is_some() {
                tokio::time::sleep(Duration::from_secs(2)).await;
                continue;
            }
            let problem: Value = reply.json().await.unwrap_or_default();
            let detail =
                problem["detail"].as_str().map_or(format!("{} answers {status}", self.base), str::to_owned);
            return Err(match status.as_u16() {
                401 | 403 => Exit(NOT_ALLOWED, detail).into(),
                500.. => Exit(UNREACHABLE, detail).into(),
                _ => anyhow!(detail),
            });
        }
    }

    pub async fn get(&self, path: &str) -> anyhow::Result<Value> {
        self.send(Method::GET, path, None)
            .await?
            .json()
            .await
            .context("BELFRY_URL: this is not a Belfry server")
    }

    pub async fn post<T: DeserializeOwned>(&self, path: &str, body: &Value) -> anyhow::Result<T> {
        Ok(self.send(Method::POST, path, Some(body)).await?.json().await?)
    }

    /// Every page of a list.
    pub async fn list(&self, path: &str) -> anyhow::Result<Vec<Value>> {
        let (mut all, mut query) =
            (Vec::new(), format!("{path}{}limit=500", if path.contains('?') { '&' } else { '?' }));
        let first = query.clone();
        loop {
            let page = self.get(&query).await?;
            all.extend_from_slice(items(&page["items"]));
            let Some(cursor) = page["next_cursor"].as_str() else { return Ok(all) };
            query = format!("{first}&cursor={cursor}");
        }
    }

    /// The ids of the services with these slugs, names or ids.
    pub async fn services(&self, typed: &[String]) -> anyhow::Result<Vec<Value>> {
        let all = if typed.is_empty() { Vec::new() } else { self.list("/services").await? };
        let id = |typed: &String| {
            let is_meant = |each: &&Value| {
                ["slug", "name", "id"]
                    .iter()
                    .any(|field| words(&each[field]).to_lowercase() == typed.trim().to_lowercase())
            };
            Ok(only(all.iter().filter(is_meant), &format!("service \"{typed}\""), "name")?["id"].clone())
        };
        typed.iter().map(id).collect()
    }
}

/// The one there is. Several are listed by their `label`, for the user to choose from.
pub fn only<'a>(all: impl Iterator<Item = &'a Value>, what: &str, label: &str) -> anyhow::Result<&'a Value> {
    match Vec::from_iter(all)[..] {
        [one] => Ok(one),
        [] => Err(anyhow!("there is no {what}")),
        ref several => {
            let rows: String = several
                .iter()
                .map(|each| format!("\n  {}  {}", words(&each["id"]), words(&each[label])))
                .collect();
            Err(anyhow!("there is more than one {what}; give its id:{rows}"))
        }
    }
}

/// The object for a program, or else its id on standard output and a sentence for a person beside it.
pub fn show(object: &Value, as_json: bool, sentence: &str) {
    if as_json {
        say!("{object:#}");
    } else {
        eprintln!("{sentence}: {}", words(&object["title"]));
        say!("{}", words(&object["id"]));
    }
}
