//! A loopback HTTP server to monitor or to receive webhooks. It remembers what it was asked.

use std::sync::{Arc, Mutex};

use axum::{
    Router,
    extract::Request,
    http::{HeaderMap, StatusCode},
    response::{IntoResponse, Response},
};
use serde_json::Value;
use tokio::net::TcpListener;

type Answer = Box<dyn Fn(&Seen) -> Option<Response> + Send>;

pub struct Target {
    pub url: String,
    shared: Arc<Mutex<(Answer, Vec<Seen>)>>,
}

#[derive(Clone)]
pub struct Seen {
    pub method: String,
    pub path: String,
    pub headers: HeaderMap,
    pub body: String,
}

impl Seen {
    pub fn header(&self, name: &str) -> &str {
        self.headers.get(name).map_or("", |value| value.to_str().unwrap())
    }

    pub fn json(&self) -> Value {
        serde_json::from_str(&self.body).unwrap()
    }
}

impl Target {
    pub async fn start() -> Self {
        Self::on("127.0.0.1").await
    }

    pub async fn on(loopback: &str) -> Self {
        Self::at((loopback, 0)).await
    }

    pub async fn at(address: (&str, u16)) -> Self {
        let listener = TcpListener::bind(address).await.unwrap();
        let answer: Answer = Box::new(|_| Some("ok".into_response()));
        let target = Self {
            url: format!("http://{}", listener.local_addr().unwrap()),
            shared: Arc::new(Mutex::new((answer, Vec::new()))),
        };
        let shared = target.shared.clone();
        let handler = async move |request: Request| {
            let (head, body) = request.into_parts();
            let body =
                String::from_utf8(axum::body::to_bytes(body, usize::MAX).await.unwrap().to_vec()).unwrap();
            let seen = Seen {
                method: head.method.to_string(),
                path: head.uri.to_string(),
                headers: head.headers,
                body,
            };
            let response = {
                let mut shared = shared.lock().unwrap();
                shared.1.push(seen.clone());
                shared.0(&seen)
            };
            match response {
                Some(response) => response,
                None => std::future::pending().await,
            }
        };
        tokio::spawn(axum::serve(listener, Router::new().fallback(handler)).into_future());
        target
    }

    pub fn answer<R: IntoResponse>(&self, answer: impl Fn(&Seen) -> R + Send + 'static) {
        self.shared.lock().unwrap().0 = Box::new(move |seen| Some(answer(seen).into_response()));
    }

    pub fn status(&self, code: u16) {
        self.answer(move |_| StatusCode::from_u16(code).unwrap());
    }

    /// Accepts requests and never answers them.
    pub fn hang(&self) {
        self.shared.lock().unwrap().0 = Box::new(|_| None);
    }

    pub fn seen(&self) -> Vec<Seen> {
        self.shared.lock().unwrap().1.clone()
    }
}
