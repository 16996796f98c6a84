//! A loopback server with just enough of Belfry's API, whose tokens and streams a test controls.

use std::convert::Infallible;
use std::sync::Arc;

use axum::body::{Body, Bytes};
use axum::http::{HeaderMap, StatusCode, Uri};
use axum::response::{IntoResponse, Redirect, Response};
use axum::{Json, Router};
use parking_lot::{Mutex, MutexGuard};
use serde_json::{Value, json};
use tokio::net::TcpListener;
use tokio::sync::mpsc;
use tokio::task::JoinHandle;

use super::{FakeKeychain, eventually, me, organization, request};
use crate::api::{Client, Organization};
use crate::origin::{API_ROOT, Origin};

#[derive(Default)]
pub struct State {
    /// Numbers the one valid pair of tokens.
    generation: u32,
    pub expired: bool,
    pub refuse_renewal: Option<StatusCode>,
    pub refuse_lists: bool,
    pub impostor: bool,
    /// That field of `/server`.
    pub sso: Value,
    pub last_login: Value,
    /// What signing in is refused with.
    pub login_problem: Option<&'static str>,
    /// Answers every request that names an organization or lists them, as a proxy might.
    pub refuse_all: Option<StatusCode>,
    pub refuse_departures: bool,
    pub organizations: Vec<Organization>,
    /// Those of the organization Acme.
    pub incidents: Vec<Value>,
    pub services: Vec<Value>,
    /// None on a server that is too old to have them.
    pub schedules: Option<Vec<Value>>,
    /// What acknowledging is refused with.
    pub acknowledge_problem: Option<&'static str>,
    pub acknowledged: Vec<String>,
    pub presence: Vec<bool>,
    pub renewals: u32,
    pub revoked: Vec<Value>,
    pub last_headers: HeaderMap,
}

impl State {
    pub fn refresh_token(&self) -> String {
        format!("refresh-{}", self.generation)
    }

    pub fn end_sign_in(&mut self) {
        self.generation += 1;
    }

    fn access_token(&self) -> String {
        format!("access-{}", self.generation)
    }

    fn issue_tokens(&mut self) -> Response {
        self.generation += 1;
        self.expired = false;
        let (access, refresh) = (self.access_token(), self.refresh_token());
        Json(json!({ "access_token": access, "refresh_token": refresh, "user": "ana" })).into_response()
    }

    fn renew(&mut self, token: &Value) -> Response {
        self.renewals += 1;
        match self.refuse_renewal {
            Some(status) => status.into_response(),
            None if *token == self.refresh_token() => self.issue_tokens(),
            None => StatusCode::UNAUTHORIZED.into_response(),
        }
    }

    /// One incident a page, so that every test of the list also follows its cursor.
    fn open_incidents(&self, uri: &Uri) -> Response {
        let cursor = uri.query().and_then(|query| query.split_once("cursor="));
        let index: usize = cursor.map_or(0, |(_, index)| index.parse().unwrap());
        let item = self.incidents.iter().filter(|incident| incident["status"] != "resolved").nth(index);
        let next_cursor = item.map(|_| (index + 1).to_string());
        Json(json!({ "items": item.as_slice(), "next_cursor": next_cursor })).into_response()
    }

    fn refusal(&self, organization: &str) -> Option<StatusCode> {
        self.refuse_all.or(match self.organizations.iter().find(|known| known.id == organization) {
            Some(known) => (!known.gives_alerts()).then_some(StatusCode::FORBIDDEN),
            None => Some(StatusCode::NOT_FOUND),
        })
    }

    /// Removes whatever the route names.
    fn depart(&mut self, route: &str) -> StatusCode {
        if self.refuse_departures {
            return StatusCode::CONFLICT;
        }
        match route.rsplit('/').next().unwrap() {
            "delete" | "this" => self.end_sign_in(),
            id => self.organizations.retain(|known| known.id != id && known.member_id != id),
        }
        StatusCode::NO_CONTENT
    }

    fn acknowledge(&mut self, id: &str) -> Response {
        if let Some(detail) = self.acknowledge_problem {
            return (StatusCode::FORBIDDEN, Json(json!({ "detail": detail }))).into_response();
        }
        self.acknowledged.push(id.to_owned());
        Json(json!({ "acknowledged_at": "2026-01-01T03:00:00Z" })).into_response()
    }

    fn answer(&mut self, uri: &Uri, body: &[u8], streams: &mpsc::UnboundedSender<Stream>) -> Response {
        let fields = serde_json::from_slice::<Value>(body).unwrap_or_default();
        let token = fields["refresh_token"].clone();
        let header = |name| self.last_headers.get(name).map(|value| value.to_str().unwrap().to_owned());
        let authorized =
            !self.expired && header("authorization") == Some(format!("Bearer {}", self.access_token()));
        let named = header("x-organization").unwrap_or_default();
        let refusal = self.refusal(&named);
        match uri.path().strip_prefix(API_ROOT).unwrap() {
            "/server" if self.impostor => "<h1>It works</h1>".into_response(),
            "/server" => Json(json!({ "product": "belfry", "sso": self.sso })).into_response(),
            "/auth/login" | "/auth/register" | "/auth/sso" => {
                self.last_login = fields;
                match self.login_problem {
                    Some(problem) => (StatusCode::UNAUTHORIZED, problem).into_response(),
                    None => self.issue_tokens(),
                }
            }
            "/auth/forgot-password" | "/auth/invitation" | "/billing/plans" => StatusCode::OK.into_response(),
            "/auth/refresh" => self.renew(&token),
            "/auth/logout" => {
                self.revoked.push(token);
                StatusCode::NO_CONTENT.into_response()
            }
            _ if !authorized => StatusCode::UNAUTHORIZED.into_response(),
            "/auth/me" => self
                .refuse_all
                .map_or_else(|| Ok(Json(me("ana", self.organizations.clone()))), Err)
                .into_response(),
            "/organizations" | "/invitations/accept" => {
                self.organizations.push(organization("Globex"));
                StatusCode::OK.into_response()
            }
            "/account/presence" => {
                self.presence.push(fields["is_watching"].as_bool().unwrap());
                StatusCode::NO_CONTENT.into_response()
            }
            route
                if ["/organizations/", "/members/", "/account/"]
                    .iter()
                    .any(|start| route.starts_with(start)) =>
            {
                self.depart(route).into_response()
            }
            "/moved" => Redirect::temporary("/api/v1/auth/me").into_response(),
            _ if refusal.is_some() => refusal.unwrap().into_response(),
            "/services" => Json(json!({ "items": self.services })).into_response(),
            "/schedules" if self.schedules.is_some() => {
                Json(json!({ "items": self.schedules })).into_response()
            }
            route if route.ends_with("/acknowledge") => self.acknowledge(route.split('/').nth(2).unwrap()),
            "/events" => {
                assert_eq!(uri.query(), Some("client=desktop"));
                let (sender, mut receiver) = mpsc::unbounded_channel();
                streams
                    .send(Stream { organization: named, last_event_id: header("last-event-id"), sender })
                    .unwrap();
                Body::from_stream(futures_util::stream::poll_fn(move |cx| receiver.poll_recv(cx)))
                    .into_response()
            }
            "/incidents" if self.refuse_lists => StatusCode::SERVICE_UNAVAILABLE.into_response(),
            "/incidents" if named != "acme" => Json(json!({ "items": [] })).into_response(),
            "/incidents" => self.open_incidents(uri),
            path => {
                let id = path.strip_prefix("/incidents/");
                let found = self.incidents.iter().find(|incident| incident["id"].as_str() == id);
                found.map(Json).ok_or(StatusCode::NOT_FOUND).into_response()
            }
        }
    }
}

/// One connection to the event stream. Dropping it ends the reply.
pub struct Stream {
    pub organization: String,
    pub last_event_id: Option<String>,
    sender: mpsc::UnboundedSender<Result<String, Infallible>>,
}

impl Stream {
    pub fn send(&self, id: u64, name: &str, data: Value) {
        self.sender.send(Ok(format!("id: {id}\nevent: {name}\ndata: {data}\n\n"))).unwrap();
    }
}

pub struct FakeServer {
    origin: Origin,
    state: Arc<Mutex<State>>,
    streams: tokio::sync::Mutex<mpsc::UnboundedReceiver<Stream>>,
    task: JoinHandle<()>,
}

impl FakeServer {
    pub async fn start() -> Self {
        let listener = TcpListener::bind("127.0.0.1:0").await.unwrap();
        let origin = listener.local_addr().unwrap().to_string().parse().unwrap();
        let state =
            Arc::new(Mutex::new(State { organizations: vec![organization("Acme")], ..State::default() }));
        let (opened, streams) = mpsc::unbounded_channel();
        let shared = state.clone();
        let router = Router::new().fallback(move |uri: Uri, headers: HeaderMap, body: Bytes| async move {
            let mut state = shared.lock();
            state.last_headers = headers;
            state.answer(&uri, &body, &opened)
        });
        let task = tokio::spawn(async { axum::serve(listener, router).await.unwrap() });
        Self { origin, state, streams: streams.into(), task }
    }

    pub fn origin(&self) -> Origin {
        self.origin.clone()
    }

    pub fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock()
    }

    /// Fails unless the server comes to a state that is as `wanted`.
    pub async fn comes_to(&self, what: &str, wanted: impl Fn(&State) -> bool) {
        let reached = async {
            while !wanted(&self.state()) {
                tokio::time::sleep(std::time::Duration::from_millis(2)).await;
            }
        };
        eventually(what, reached).await;
    }

    pub async fn signed_in_client(&self, keychain: Arc<FakeKeychain>) -> Client {
        let client = Client::new(self.origin(), keychain).unwrap();
        client.forward(request("POST", "/auth/login")).await.unwrap();
        client
    }

    pub async fn next_stream(&self) -> Stream {
        eventually("a connection to the event stream", self.streams.lock().await.recv()).await.unwrap()
    }

    /// Refuses new connections from here on.
    pub async fn stop(self) {
        self.task.abort();
        self.task.await.unwrap_err();
    }
}
