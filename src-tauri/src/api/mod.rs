//! The client for one server. It alone holds the tokens.

mod departures;
mod me;
mod proxy;
mod sso;
#[cfg(test)]
mod tests;
mod watching;

use std::sync::Arc;
use std::time::Duration;

use reqwest::{RequestBuilder, Response, StatusCode, redirect};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use tokio::sync::{Mutex, Notify, watch};
use url::Url;

use self::departures::Departures;
pub use self::me::{Me, Organization};
pub use self::proxy::{ApiReply, ApiRequest};
pub use self::watching::Acknowledged;
use crate::error::{Error, Result};
use crate::origin::Origin;
use crate::vault::{Keychain, TokenStore, Vault};

const ORGANIZATION: &str = "x-organization";

/// For connecting and for the small calls that others queue behind.
const SHORT_TIMEOUT: Duration = Duration::from_secs(10);
/// Check-now may itself take a minute, and a billing call most of one while Stripe is down.
const REQUEST_TIMEOUT: Duration = Duration::from_secs(90);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SignIn {
    Absent,
    Active,
    /// The server ended it; the person did not ask to sign out.
    Ended,
    /// The person revoked this device or deleted their account.
    GivenUp,
}

/// Deliberately not `Debug`, so that it cannot be logged.
#[derive(Deserialize)]
struct Tokens {
    /// Absent after a restart, until the first renewal.
    access_token: Option<String>,
    refresh_token: String,
}

pub struct Client {
    origin: Origin,
    http: parking_lot::Mutex<reqwest::Client>,
    vault: Vault,
    /// Held across a renewal, which makes concurrent callers share it.
    tokens: Mutex<Option<Tokens>>,
    sign_in: watch::Sender<SignIn>,
    departures: Departures,
    doubt: Notify,
    sso: sso::Attempt,
}

impl Client {
    pub fn new(origin: Origin, keychain: Arc<dyn Keychain>) -> Result<Self> {
        Ok(Self {
            http: http_client(&origin)?.into(),
            vault: Vault::new(keychain, &origin),
            origin,
            tokens: Mutex::default(),
            sign_in: watch::Sender::new(SignIn::Absent),
            departures: Departures::default(),
            doubt: Notify::new(),
            sso: sso::Attempt::default(),
        })
    }

    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    pub fn token_store(&self) -> TokenStore {
        self.vault.store()
    }

    pub fn sign_in(&self) -> watch::Receiver<SignIn> {
        self.sign_in.subscribe()
    }

    /// Says that the person's organizations may have changed.
    pub fn doubt_organizations(&self) {
        self.doubt.notify_one();
    }

    /// Waits for a doubt, or takes one that was raised since the last call.
    pub async fn organizations_doubted(&self) {
        self.doubt.notified().await;
    }

    /// Whether the person left or deleted the organization through this app.
    pub fn gave_up(&self, organization: &Organization) -> bool {
        self.departures.explain_losing(organization)
    }

    /// Takes up a saved sign-in without asking the server, which may be the thing that is down.
    pub async fn restore(&self) {
        let mut tokens = self.tokens.lock().await;
        if let Some(refresh_token) = self.vault.load().await {
            *tokens = Some(Tokens { access_token: None, refresh_token });
            self.sign_in.send_replace(SignIn::Active);
        }
    }

    /// Checks that what answers is a Belfry server, before anyone types a password for it, and gives
    /// what it says of itself.
    pub async fn identify(&self) -> Result<Value> {
        let response = self.http().get(self.origin.api("/server")).timeout(SHORT_TIMEOUT).send().await?;
        if response.status().is_server_error() {
            return Err(Error::Refused(response.status()));
        }
        match response.json::<Value>().await {
            Ok(info) if info["product"] == "belfry" => Ok(info),
            _ => Err(Error::NotBelfry(self.origin.clone())),
        }
    }

    /// Leaves the pooled connections behind, since a request on a dead one would hang until its deadline.
    pub fn drop_connections(&self) {
        match http_client(&self.origin) {
            Ok(fresh) => *self.http.lock() = fresh,
            Err(error) => tracing::warn!(?error, "keeping the old connections"),
        }
    }

    fn http(&self) -> reqwest::Client {
        self.http.lock().clone()
    }

    /// Sends a request as the signed-in person, if any.
    ///
    /// Expiry is learnt from the server's 401, since clocks disagree and stand still during sleep.
    async fn send(&self, request: impl Fn() -> RequestBuilder) -> Result<Response> {
        let Some(token) = self.access_token(None).await? else {
            return Ok(request().send().await?);
        };
        let response = request().bearer_auth(&token).send().await?;
        if response.status() != StatusCode::UNAUTHORIZED {
            return Ok(response);
        }
        match self.access_token(Some(&token)).await? {
            Some(renewed) => Ok(request().bearer_auth(renewed).send().await?),
            None => Ok(response),
        }
    }

    /// An access token other than the `rejected` one, or none when signed out.
    async fn access_token(&self, rejected: Option<&str>) -> Result<Option<String>> {
        let mut tokens = self.tokens.lock().await;
        let Some(current) = &*tokens else { return Ok(None) };
        if current.access_token.is_some() && current.access_token.as_deref() != rejected {
            return Ok(current.access_token.clone());
        }

        let response = self.present(self.origin.api("/auth/refresh"), current).await?;
        if response.status() == StatusCode::UNAUTHORIZED {
            let state = if self.departures.explain_signing_out() { SignIn::GivenUp } else { SignIn::Ended };
            self.forget(&mut tokens, state).await;
            return Ok(None);
        }
        let renewed: Tokens = read_json(response).await?;
        // Once its successor has been used, the old token would end the sign-in at the next start.
        self.vault.save(renewed.refresh_token.clone()).await;
        Ok(tokens.insert(renewed).access_token.clone())
    }

    async fn begin(&self, issued: Tokens) {
        let mut tokens = self.tokens.lock().await;
        self.vault.save(issued.refresh_token.clone()).await;
        *tokens = Some(issued);
        self.sign_in.send_replace(SignIn::Active);
    }

    /// Signs out here first, so that it works while the server is away.
    async fn sign_out(&self) {
        let Some(ended) = self.forget(&mut *self.tokens.lock().await, SignIn::Absent).await else { return };
        if let Err(error) = self.present(self.origin.api("/auth/logout"), &ended).await.and_then(successful) {
            tracing::warn!(?error, "the server was not told of the sign-out");
        }
    }

    async fn forget(&self, tokens: &mut Option<Tokens>, state: SignIn) -> Option<Tokens> {
        tokens.as_ref()?;
        // The keychain goes first: a caller that is cancelled here leaves tokens to be refused again.
        self.vault.clear().await;
        self.sign_in.send_replace(state);
        tokens.take()
    }

    async fn present(&self, url: Url, tokens: &Tokens) -> Result<Response> {
        let body = json!({ "refresh_token": tokens.refresh_token });
        Ok(self.http().post(url).json(&body).timeout(SHORT_TIMEOUT).send().await?)
    }
}

fn http_client(origin: &Origin) -> Result<reqwest::Client> {
    let http = reqwest::Client::builder()
        .user_agent(user_agent())
        // A 307 would replay a password or a refresh token to wherever it points.
        .redirect(redirect::Policy::none())
        .connect_timeout(SHORT_TIMEOUT);
    Ok(if origin.is_loopback() { http.no_proxy() } else { http }.build()?)
}

/// What the person sees in their list of devices.
fn user_agent() -> String {
    let system = match std::env::consts::OS {
        "linux" => "Linux",
        "macos" => "macOS",
        "windows" => "Windows",
        other => other,
    };
    format!("Belfry Desktop/{} ({system})", env!("CARGO_PKG_VERSION"))
}

fn successful(response: Response) -> Result<Response> {
    if response.status().is_success() { Ok(response) } else { Err(Error::Refused(response.status())) }
}

async fn read_json<T: DeserializeOwned>(response: Response) -> Result<T> {
    Ok(serde_json::from_slice(&successful(response)?.bytes().await?)?)
}
