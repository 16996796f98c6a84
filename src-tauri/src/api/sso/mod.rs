//! Single sign-on in the person's own browser. The web view sees neither the verifier nor the code.

mod loopback;
#[cfg(test)]
mod tests;

use std::time::Duration;

use aws_lc_rs::digest::{SHA256, digest};
use base64::Engine;
use base64::prelude::BASE64_URL_SAFE_NO_PAD;
use parking_lot::Mutex;
use serde::Deserialize;
use serde_json::json;
use tokio::sync::Notify;
use url::Url;

use self::loopback::Loopback;
use super::proxy::read_reply;
use super::{ApiReply, Client, REQUEST_TIMEOUT};
use crate::error::{Error, Result};
use crate::origin::web_link;

const PATIENCE: Duration = Duration::from_secs(10 * 60);

/// The `sso` field of `/server`.
#[derive(Deserialize)]
pub struct Provider {
    pub name: String,
    start_url: String,
}

/// Deliberately not `Debug`, so that it cannot be logged.
#[derive(Clone)]
struct Grant {
    code: String,
    verifier: String,
}

#[derive(Default)]
pub struct Attempt {
    /// Kept until it is used, since the server may first ask for a second factor.
    grant: Mutex<Option<Grant>>,
    cancelled: Notify,
}

impl Client {
    pub async fn sso_provider(&self) -> Result<Option<Provider>> {
        Ok(serde_json::from_value(self.identify().await?["sso"].take())?)
    }

    /// Has `open` show the provider, and waits for the browser to come back. False if that is
    /// cancelled, or another attempt takes its place.
    pub async fn authorize_sso(&self, open: impl FnOnce(&Url) -> Result<()>) -> Result<bool> {
        self.cancel_sso();
        tokio::select! {
            biased;
            () = self.sso.cancelled.notified() => Ok(false),
            grant = tokio::time::timeout(PATIENCE, self.obtain_grant(open)) => {
                *self.sso.grant.lock() = Some(grant.map_err(|_| Error::SsoAbandoned)??);
                Ok(true)
            }
        }
    }

    pub fn cancel_sso(&self) {
        self.sso.cancelled.notify_waiters();
        *self.sso.grant.lock() = None;
    }

    /// Signs in with what the browser brought back. The reply is that of a login.
    pub async fn redeem_sso(&self, second_factor: Option<String>) -> Result<ApiReply> {
        let Grant { code, verifier } = self.sso.grant.lock().clone().ok_or(Error::SsoAbandoned)?;
        let body = json!({ "sso_code": code, "code_verifier": verifier, "code": second_factor });
        let request = self.http().post(self.origin.api("/auth/sso")).json(&body).timeout(REQUEST_TIMEOUT);
        let mut reply = read_reply(request.send().await?).await?;
        if self.keep_tokens(&mut reply).await {
            *self.sso.grant.lock() = None;
        }
        Ok(reply)
    }

    async fn obtain_grant(&self, open: impl FnOnce(&Url) -> Result<()>) -> Result<Grant> {
        let provider = self.sso_provider().await?.ok_or(Error::NoSso)?;
        let mut url = web_link(&provider.start_url).ok_or(Error::ForbiddenLink)?;
        let (verifier, state) = (random_text()?, random_text()?);
        let loopback = Loopback::bind().await.map_err(Error::SsoStart)?;
        url.query_pairs_mut()
            .append_pair("code_challenge", &challenge_of(&verifier))
            .append_pair("state", &state)
            .append_pair("port", &loopback.port().to_string());
        open(&url)?;
        Ok(Grant { code: loopback.receive(state).await?, verifier })
    }
}

fn random_text() -> Result<String> {
    let mut bytes = [0; 32];
    aws_lc_rs::rand::fill(&mut bytes)
        .map_err(|_| Error::SsoStart(std::io::Error::other("the system gave no random numbers")))?;
    Ok(BASE64_URL_SAFE_NO_PAD.encode(bytes))
}

fn challenge_of(verifier: &str) -> String {
    BASE64_URL_SAFE_NO_PAD.encode(digest(&SHA256, verifier.as_bytes()))
}
