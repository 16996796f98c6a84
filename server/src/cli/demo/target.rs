//! The demo's stand-in for the company's services, with a page of switches to break them.

use std::{collections::HashSet, sync::Arc};

use askama::Template;
use axum::{
    Router,
    extract::{Path, State},
    http::StatusCode,
    response::{Redirect, Response},
    routing::{get, post},
};
use parking_lot::Mutex;
use tokio::net::TcpListener;

use super::company::{BROKEN_AT_START, SERVICES};
use crate::public;

type Broken = Arc<Mutex<HashSet<String>>>;

/// Returns the target's base URL.
pub async fn start() -> std::io::Result<String> {
    let listener = TcpListener::bind("127.0.0.1:0").await?;
    let url = format!("http://{}", listener.local_addr()?);
    let router = Router::new()
        .route("/", get(show_switches))
        .route("/{service}", get(answer))
        .route("/{service}/{action}", post(switch))
        .with_state(Broken::new(Mutex::new([BROKEN_AT_START.to_owned()].into())));
    tokio::spawn(axum::serve(listener, router).into_future());
    Ok(url)
}

#[derive(Template)]
#[template(path = "pages/demo_target.html")]
struct Switches {
    /// Name, path and whether it is broken.
    services: Vec<(&'static str, &'static str, bool)>,
}

async fn show_switches(State(broken): State<Broken>) -> Response {
    let broken = broken.lock();
    public::html(&Switches {
        services: SERVICES
            .iter()
            .map(|service| (service.name, service.path, broken.contains(service.path)))
            .collect(),
    })
}

async fn answer(State(broken): State<Broken>, Path(service): Path<String>) -> (StatusCode, &'static str) {
    if broken.lock().contains(&service) {
        (StatusCode::SERVICE_UNAVAILABLE, "broken")
    } else {
        (StatusCode::OK, "ok")
    }
}

async fn switch(
    State(broken): State<Broken>,
    Path((service, action)): Path<(String, String)>,
) -> Result<Redirect, StatusCode> {
    match action.as_str() {
        "break" => broken.lock().insert(service),
        "mend" => broken.lock().remove(&service),
        _ => return Err(StatusCode::NOT_FOUND),
    };
    Ok(Redirect::to("/"))
}
