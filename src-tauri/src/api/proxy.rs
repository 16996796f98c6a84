//! Carries the web view's requests to the server, adding tokens on the way out and removing them on the way in.

use reqwest::{Method, Response, StatusCode};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::{Client, REQUEST_TIMEOUT, Tokens};
use crate::error::{Error, Result};
use crate::origin::API_ROOT;

const REQUEST_HEADERS: &[&str] = &["accept", "content-type", "idempotency-key", "x-organization"];
const REPLY_HEADERS: &[&str] = &["content-type", "retry-after"];

#[derive(Deserialize)]
pub struct ApiRequest {
    pub method: String,
    /// Path and query, such as `/api/v1/incidents?state=open`.
    pub path: String,
    pub headers: Vec<(String, String)>,
    /// Bytes, because an uploaded file need not be UTF-8.
    pub body: Vec<u8>,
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
            let mut outgoing = self.http.request(method.clone(), url.clone()).timeout(REQUEST_TIMEOUT);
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
            // A 401 here is about the password, so renewing and retrying would only count twice.
            "/auth/login" | "/auth/register" | "/server" => outgoing().send().await?,
            _ => self.send(outgoing).await?,
        };

        let mut reply = read_reply(response).await?;
        // Any way of signing in is covered, including those that a newer server adds.
        if route.starts_with("/auth/")
            && let Some(tokens) = take_tokens(&mut reply.body)
        {
            self.begin(tokens).await;
        }
        Ok(reply)
    }
}

async fn read_reply(response: Response) -> Result<ApiReply> {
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
    *body = Value::Object(fields).to_string();
    Some(Tokens { access_token, refresh_token: refresh_token? })
}
