//! The port on this computer to which the server sends the browser back (RFC 8252).

use std::io;
use std::net::Ipv4Addr;

use axum::Router;
use axum::extract::Query;
use axum::http::StatusCode;
use axum::http::header::{CACHE_CONTROL, CONNECTION};
use axum::response::{Html, IntoResponse, Response};
use axum::routing::get;
use serde::Deserialize;
use tokio::net::TcpListener;
use tokio::sync::mpsc;

use crate::error::{Error, Result};

const PAGE: &str = include_str!("return.html");

#[derive(Deserialize)]
struct Return {
    state: String,
    code: Option<String>,
    error: Option<String>,
}

pub struct Loopback {
    listener: TcpListener,
    port: u16,
}

impl Loopback {
    pub async fn bind() -> io::Result<Self> {
        let listener = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).await?;
        Ok(Self { port: listener.local_addr()?.port(), listener })
    }

    pub fn port(&self) -> u16 {
        self.port
    }

    /// Waits for the code. Any program or web page can call the port, so only a request with `state` counts.
    pub async fn receive(self, state: String) -> Result<String> {
        let (sender, mut outcomes) = mpsc::channel(1);
        let answer = move |Query(back): Query<Return>| async move {
            let (outcome, remark) = match (back.state == state, back.code, back.error) {
                (true, _, Some(reason)) => {
                    (Err(Error::SsoRefused(reason)), "You were not signed in. The app says why.")
                }
                (true, Some(code), None) => (Ok(code), "This tab can be closed."),
                _ => return StatusCode::NOT_FOUND.into_response(),
            };
            sender.try_send(outcome).ok();
            page(remark)
        };
        // Each connection has a task of its own, so the page is still sent once the port has closed.
        tokio::select! {
            Some(outcome) = outcomes.recv() => outcome,
            _ = axum::serve(self.listener, Router::new().route("/", get(answer))).into_future() => {
                Err(Error::SsoAbandoned)
            }
        }
    }
}

fn page(remark: &str) -> Response {
    ([(CACHE_CONTROL, "no-store"), (CONNECTION, "close")], Html(PAGE.replace("REMARK", remark)))
        .into_response()
}
