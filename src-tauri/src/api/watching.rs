//! The calls that the app makes by itself, as opposed to those that it carries for the console.

use reqwest::{Response, StatusCode};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::{Client, Me, ORGANIZATION, REQUEST_TIMEOUT, SHORT_TIMEOUT, read_json, successful};
use crate::error::{Error, Result};

/// The server's last word on an acknowledgement.
pub enum Acknowledged {
    At(String),
    /// The incident is over or gone.
    Needless,
    Refused(String),
}

impl Client {
    pub async fn me(&self) -> Result<Me> {
        let request = || self.http().get(self.origin.api("/auth/me")).timeout(REQUEST_TIMEOUT);
        read_json(self.send(request).await?).await
    }

    pub async fn get<T: DeserializeOwned>(
        &self,
        organization: &str,
        route: &str,
        query: &[(&str, &str)],
    ) -> Result<T> {
        let mut url = self.origin.api(route);
        if !query.is_empty() {
            url.query_pairs_mut().extend_pairs(query);
        }
        let request =
            || self.http().get(url.clone()).header(ORGANIZATION, organization).timeout(REQUEST_TIMEOUT);
        read_json(self.send(request).await?).await
    }

    /// Every page of a list.
    pub async fn list<T: DeserializeOwned>(
        &self,
        organization: &str,
        route: &str,
        filter: &[(&str, &str)],
    ) -> Result<Vec<T>> {
        #[derive(Deserialize)]
        struct Page<T> {
            items: Vec<T>,
            next_cursor: Option<String>,
        }

        let mut items = Vec::new();
        let mut cursor = None;
        loop {
            let mut query = [filter, &[("limit", "500")]].concat();
            query.extend(cursor.as_deref().map(|cursor| ("cursor", cursor)));
            let page: Page<T> = self.get(organization, route, &query).await?;
            items.extend(page.items);
            cursor = page.next_cursor;
            if cursor.is_none() {
                return Ok(items);
            }
        }
    }

    /// Opens an organization's event stream, which has no deadline of its own.
    pub async fn events(&self, organization: &str, last_event_id: Option<&str>) -> Result<Response> {
        let mut url = self.origin.api("/events");
        // The server ends the person's presence when a stream that is marked like this closes.
        url.set_query(Some("client=desktop"));
        let request = || {
            let request = self
                .http()
                .get(url.clone())
                .header("accept", "text/event-stream")
                .header(ORGANIZATION, organization);
            match last_event_id {
                Some(id) => request.header("last-event-id", id),
                None => request,
            }
        };
        successful(self.send(request).await?)
    }

    /// An error is worth another attempt, which is safe: only the first to arrive counts.
    pub async fn acknowledge(&self, organization: &str, incident: &str) -> Result<Acknowledged> {
        let url = self.origin.api(&format!("/incidents/{incident}/acknowledge"));
        let request =
            || self.http().post(url.clone()).header(ORGANIZATION, organization).timeout(SHORT_TIMEOUT);
        let response = self.send(request).await?;
        let status = response.status();
        let is_final = status.is_client_error() && ![401, 408, 429].contains(&status.as_u16());
        if !is_final {
            let incident: Value = read_json(response).await?;
            let time = incident["acknowledged_at"].as_str();
            return Ok(time.map_or(Acknowledged::Needless, |time| Acknowledged::At(time.to_owned())));
        }
        // A refusal without Belfry's explanation comes from a proxy, and may pass.
        match response.json::<Value>().await.unwrap_or_default()["detail"].as_str() {
            Some(_) if status == StatusCode::NOT_FOUND => Ok(Acknowledged::Needless),
            Some(reason) => Ok(Acknowledged::Refused(reason.to_owned())),
            None => Err(Error::Refused(status)),
        }
    }

    /// A failure needs no handling: the server then takes the person for absent, which is the safe side.
    pub async fn report_presence(&self, is_watching: bool) {
        let body = json!({ "is_watching": is_watching });
        let request =
            || self.http().post(self.origin.api("/account/presence")).json(&body).timeout(SHORT_TIMEOUT);
        match self.send(request).await.and_then(successful) {
            // An older server does not ask.
            Ok(_) | Err(Error::Refused(StatusCode::NOT_FOUND)) => {}
            Err(error) => tracing::warn!(?error, "could not report presence"),
        }
    }
}
