//! Carries the web view's requests to the server, adding tokens on the way out and removing them on the way in.

use reqwest::{Method, RequestBuilder, Response, StatusCode};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::departures::Departure;
use super::{Client, ORGANIZATION, REQUEST_TIMEOUT, SignIn, Tokens};
use crate::error::{Error, Result};
use crate::origin::API_ROOT;

const REQUEST_HEADERS: &[&str] = &["accept", "content-type", "idempotency-key", ORGANIZATION];
const REPLY_HEADERS: &[&str] = &["content-disposition", "content-type", "retry-after"];

#[derive(Deserialize)]
pub struct ApiRequest {
    pub method: String,
    /// Path and query, such as `/api/v1/incidents?state=open`.
    pub path: String,
    pub headers: Vec<(String, String)>,
    /// Bytes, because an uploaded file need not be UTF-8.
    #[serde(skip)]
    pub body: Vec<u8>,
}

impl ApiRequest {
    /// Reads a line of JSON and then the body, as `ui/src/platform/desktop.ts` writes them.
    pub fn from_frame(frame: &[u8]) -> Option<Self> {
        let (head, rest) = frame.split_at(frame.iter().position(|&byte| byte == b'\n')?);
        Some(Self { body: rest[1..].to_vec(), ..serde_json::from_slice(head).ok()? })
    }
}

#[derive(Debug, Serialize)]
pub struct ApiReply {
    pub status: u16,
    pub headers: Vec<(&'static str, String)>,
    pub body: String,
}

impl Client {
    pub async fn forward(&self, request: ApiRequest) -> Result<ApiReply> {
        let url = self.origin.confine(&request.path)?;
        let method = Method::from_bytes(request.method.as_bytes()).map_err(|_| Error::ForbiddenRequest)?;
        let outgoing = || {
            let mut outgoing = self.http().request(method.clone(), url.clone()).timeout(REQUEST_TIMEOUT);
            for (name, value) in &request.headers {
                if REQUEST_HEADERS.iter().any(|allowed| allowed.eq_ignore_ascii_case(name)) {
                    outgoing = outgoing.header(name, value);
                }
            }
            if request.body.is_empty() { outgoing } else { outgoing.body(request.body.clone()) }
        };

        let route = url.path()[API_ROOT.len()..].to_ascii_lowercase();
        let response = match route.as_str() {
            "/auth/refresh" | "/events" => return Err(Error::ForbiddenRequest),
            "/auth/logout" => {
                self.sign_out().await;
                let status = StatusCode::NO_CONTENT.as_u16();
                return Ok(ApiReply { status, headers: Vec::new(), body: String::new() });
            }
            // A 401 here is about the password or the code, so renewing and retrying would only count twice.
            "/auth/login" | "/auth/register" | "/server" => outgoing().send().await?,
            _ => match Departure::asked_by(&method, &route) {
                Some(departure) => self.depart(departure, outgoing).await?,
                None => self.send(outgoing).await?,
            },
        };
        if response.status().is_success() && hints_at_other_organizations(&method, &route) {
            self.doubt_organizations();
        }

        let mut reply = read_reply(response).await?;
        // Any way of signing in is covered, including those that a newer server adds.
        if route.starts_with("/auth/") {
            self.keep_tokens(&mut reply).await;
        }
        Ok(reply)
    }

    /// Signs in if the reply has tokens, which are taken out of it.
    pub(super) async fn keep_tokens(&self, reply: &mut ApiReply) -> bool {
        let Some(tokens) = take_tokens(&mut reply.body) else { return false };
        self.begin(tokens).await;
        true
    }

    /// If the request ends this sign-in, the keychain is empty by the time the console has the reply.
    async fn depart(&self, departure: Departure, request: impl Fn() -> RequestBuilder) -> Result<Response> {
        self.departures.add(departure.clone());
        let outcome = self.send(request).await;
        if outcome.as_ref().is_ok_and(|response| response.status().is_success()) {
            match departure {
                // These ids never come back, so they can stay until the loss is noticed.
                Departure::Organization(_) | Departure::Membership(_) => return outcome,
                // Only the server knows which device this is. If it was this one, renewal now fails.
                Departure::Device => drop(self.me().await),
                Departure::Account => {
                    drop(self.forget(&mut *self.tokens.lock().await, SignIn::GivenUp).await)
                }
            }
        }
        self.departures.withdraw(&departure);
        outcome
    }
}

/// A change to who belongs where, or the console reading a list that may be newer than ours.
fn hints_at_other_organizations(method: &Method, route: &str) -> bool {
    if method.is_safe() {
        return matches!(route, "/auth/me" | "/organizations");
    }
    ["/organizations", "/members/", "/invitations/accept", "/billing/"]
        .iter()
        .any(|start| route.starts_with(start))
}

pub(super) async fn read_reply(response: Response) -> Result<ApiReply> {
    let header = |name: &'static str| Some((name, response.headers().get(name)?.to_str().ok()?.to_owned()));
    Ok(ApiReply {
        status: response.status().as_u16(),
        headers: REPLY_HEADERS.iter().copied().filter_map(header).collect(),
        body: response.text().await?,
    })
}

fn take_tokens(body: &mut String) -> Option<Tokens> {
    let mut fields: Map<String, Value> = serde_json::from_str(body).ok()?;
    let mut take = |name| fields.remove(name)?.as_str().map(str::to_owned);
    let (access_token, refresh_token) = (take("access_token"), take("refresh_token"));
    if access_token.is_some() || refresh_token.is_some() {
        *body = Value::Object(fields).to_string();
    }
    Some(Tokens { access_token, refresh_token: refresh_token? })
}
