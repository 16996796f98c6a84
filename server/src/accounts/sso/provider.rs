//! Talking to the operator's OpenID Connect provider: the code flow with PKCE.

use std::time::Duration;

use anyhow::{Context, Result, ensure};
use jsonwebtoken::{AlgorithmFamily, DecodingKey, Validation, jwk::Jwk};
use reqwest::{Client, RequestBuilder, redirect};
use serde::{Deserialize, de::DeserializeOwned};
use serde_json::Value;
use url::{Url, form_urlencoded::byte_serialize};

use crate::{clock::Time, egress, secrets, text};

const PATIENCE: Duration = Duration::from_secs(10);
const REPLY_LIMIT: usize = 1 << 20;
const LEEWAY_SECONDS: i64 = 60;

pub struct Provider {
    pub issuer: String,
    pub client_id: String,
    pub client_secret: Option<String>,
    pub name: String,
    /// The slug of the organization that newcomers join.
    pub organization: Option<String>,
    /// For a provider that vouches for every address but does not say so.
    pub trusts_email: bool,
}

#[derive(Deserialize)]
struct Discovery {
    issuer: String,
    authorization_endpoint: String,
    token_endpoint: String,
    jwks_uri: String,
    userinfo_endpoint: Option<String>,
    token_endpoint_auth_methods_supported: Option<Vec<String>>,
}

#[derive(Deserialize)]
struct Tokens {
    id_token: String,
    access_token: String,
}

pub struct Identity {
    /// Unique among all issuers.
    pub subject: String,
    /// Only if the provider vouches for it.
    pub email: Option<String>,
    pub name: Option<String>,
}

async fn ask<T: DeserializeOwned>(request: RequestBuilder) -> Result<T> {
    let reply = request.timeout(PATIENCE).send().await?;
    let (status, body) = (reply.status(), egress::read_capped(reply, REPLY_LIMIT).await?);
    ensure!(status.is_success(), "{status}: {}", text::excerpt(&String::from_utf8_lossy(&body), 200));
    Ok(serde_json::from_slice(&body)?)
}

impl Provider {
    /// Asked afresh each time: sign-ins are rare, and its keys can change at any moment.
    async fn discover(&self) -> Result<(Client, Discovery)> {
        let (client, base) = (
            Client::builder().redirect(redirect::Policy::none()).build()?,
            self.issuer.trim_end_matches('/'),
        );
        let found: Discovery =
            ask(client.get(format!("{base}/.well-known/openid-configuration"))).await.context("discovery")?;
        ensure!(
            found.issuer.trim_end_matches('/') == base,
            "it calls itself {}, so set BELFRY_OIDC_ISSUER to that",
            found.issuer
        );
        Ok((client, found))
    }

    /// The hash of `verifier` is also the nonce, so that one secret ties the code and the token to this attempt.
    pub async fn authorization_url(&self, redirect_uri: &str, state: &str, verifier: &str) -> Result<Url> {
        let (mut url, challenge) =
            (Url::parse(&self.discover().await?.1.authorization_endpoint)?, secrets::fingerprint(verifier));
        url.query_pairs_mut().extend_pairs([
            ("response_type", "code"),
            ("client_id", &self.client_id),
            ("redirect_uri", redirect_uri),
            ("scope", "openid email profile"),
            ("state", state),
            ("nonce", &secrets::fingerprint(&challenge)),
            ("code_challenge", &challenge),
            ("code_challenge_method", "S256"),
        ]);
        Ok(url)
    }

    pub async fn identify(
        &self,
        redirect_uri: &str,
        code: &str,
        verifier: &str,
        now: Time,
    ) -> Result<Identity> {
        let (client, found) = self.discover().await?;
        let mut form = vec![
            ("grant_type", "authorization_code"),
            ("code", code),
            ("redirect_uri", redirect_uri),
            ("code_verifier", verifier),
        ];
        let takes_basic = found
            .token_endpoint_auth_methods_supported
            .as_ref()
            .is_none_or(|all| all.iter().any(|each| each == "client_secret_basic"));
        let mut request = client.post(&found.token_endpoint);
        match self.client_secret.as_deref() {
            Some(secret) if takes_basic => {
                let encoded = |part: &str| byte_serialize(part.as_bytes()).collect::<String>();
                request = request.basic_auth(encoded(&self.client_id), Some(encoded(secret)));
            }
            secret => form.extend(
                [("client_id", self.client_id.as_str())]
                    .into_iter()
                    .chain(secret.map(|secret| ("client_secret", secret))),
            ),
        }
        let tokens: Tokens = ask(request.form(&form)).await.context("exchanging the code")?;
        let keys: Value = ask(client.get(&found.jwks_uri)).await.context("fetching its keys")?;
        let mut claims = self.verify(&tokens.id_token, &keys, &found.issuer).context("the ID token")?;
        ensure!(
            claims["nonce"] == secrets::fingerprint(secrets::fingerprint(verifier)),
            "the ID token is for another attempt"
        );
        ensure!(
            claims["exp"].as_f64().is_some_and(|end| end as i64 > now.seconds() - LEEWAY_SECONDS),
            "the ID token has expired"
        );
        let subject = claims["sub"].as_str().context("the ID token names nobody")?.to_owned();
        if let Some(endpoint) = found.userinfo_endpoint.filter(|_| claims["email"].is_null()) {
            claims = ask(client.get(endpoint).bearer_auth(tokens.access_token))
                .await
                .context("asking who it is")?;
            ensure!(claims["sub"] == subject, "it describes another person than the ID token does");
        }
        let said = &claims["email_verified"];
        let is_vouched = said == true || said == "true" || said.is_null() && self.trusts_email;
        Ok(Identity {
            subject: secrets::fingerprint(format!("{} {subject}", found.issuer)),
            email: claims["email"].as_str().filter(|_| is_vouched).map(str::to_owned),
            name: claims["name"].as_str().map(|name| text::excerpt(name, text::NAME_LIMIT)),
        })
    }

    fn verify(&self, token: &str, keys: &Value, issuer: &str) -> Result<Value> {
        let header = jsonwebtoken::decode_header(token)?;
        let mut validation = Validation::new(header.alg);
        validation.set_audience(&[&self.client_id]);
        validation.set_issuer(&[issuer]);
        validation.set_required_spec_claims(&["iss", "aud", "sub", "exp"]);
        // Judged by the server's own clock instead.
        validation.validate_exp = false;
        let named = keys["keys"]
            .as_array()
            .into_iter()
            .flatten()
            .filter(|key| header.kid.as_ref().is_none_or(|id| key["kid"] == *id));
        let usable = named.filter_map(|key| DecodingKey::from_jwk(&Jwk::deserialize(key).ok()?).ok());
        let tried = usable
            .filter(|key| key.family() != AlgorithmFamily::Hmac)
            .map(|key| jsonwebtoken::decode::<Value>(token, &key, &validation));
        let claims = tried
            .reduce(|first, next| first.or(next))
            .context("none of the provider's keys signed it")??
            .claims;
        ensure!(
            claims["azp"].is_null() || claims["azp"] == self.client_id,
            "it was issued to another client"
        );
        Ok(claims)
    }
}
