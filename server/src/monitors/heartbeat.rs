//! Heartbeats: the addresses that jobs ping, and the deadlines that they must meet.

use std::time::{Duration, Instant};

use aws_lc_rs::constant_time::verify_slices_are_equal;
use axum::{
    Router,
    body::Body,
    extract::State as With,
    http::{Method, header},
    response::IntoResponse,
    routing::any,
};
use futures_util::StreamExt;
use serde_json::json;

use super::{Monitor, MonitorView, record::settle, state::State, store};
use crate::{
    checks::{self, Check, CheckResult, CheckStatus, Evidence, Finding, Location, MonitorKind, Outcome},
    clock::{self, MINUTE},
    http::{ClientIp, Path},
    mail::letters::{self, Notice},
    notices, orgs,
    prelude::*,
    timers::{self, Task},
};

const LOG_BYTES: usize = 1000;
const LOG_PATIENCE: Duration = Duration::from_secs(5);
/// How long a ping waits for the database. After a longer absence, a missed ping is excused.
const PING_PATIENCE: Duration = Duration::from_secs(35);

/// Stored, so that no restart moves a deadline.
#[derive(Clone, Serialize, Deserialize)]
pub struct Pulse {
    /// The next ping is the first that is expected after this.
    from: Time,
    pub pinged_at: Option<Time>,
    started_at: Option<Time>,
    pub due_at: Time,
    /// Whether the last ping that did not come may have been lost while the server was away.
    was_excused: bool,
}

#[derive(Deserialize)]
struct Address {
    key: String,
    signal: Option<String>,
}

#[derive(Clone)]
struct Ping {
    is_start: bool,
    failure: Option<String>,
    evidence: Evidence,
}

pub fn ping_routes() -> Router<App> {
    Router::new().route("/ping/{key}", any(receive)).route("/ping/{key}/{signal}", any(receive))
}

pub(super) fn ping_url(app: &App, id: MonitorId, check: &Check) -> Option<String> {
    (!check.ping_key.is_empty())
        .then(|| format!("{}/ping/{}{}", app.config.public_url, id.0.simple(), check.ping_key))
}

fn grace(check: &Check) -> Duration {
    Duration::from_secs(check.grace_seconds as u64)
}

/// Sets the deadline from the pulse, or from now for a heartbeat that is new or resumed.
pub(super) async fn arm(change: &mut Change, monitor: &Monitor, state: &mut State) -> Result {
    let is_armed = monitor.kind == MonitorKind::Heartbeat && monitor.is_running();
    let Some(check) = is_armed.then(|| monitor.check(&change.app).ok()).flatten() else {
        state.pulse = None;
        return Ok(());
    };
    let (now, shortest) = (change.now, Duration::from_secs(change.plan().min_interval() as u64));
    let fresh = Pulse { from: now, pinged_at: None, started_at: None, due_at: now, was_excused: false };
    let pulse = state.pulse.get_or_insert(Stored(fresh));
    let expected = checks::heartbeat::expected(&check, pulse.from, monitor.interval(), shortest);
    pulse.due_at = pulse.started_at.map_or(expected, |start| start.min(expected)) + grace(&check);
    timers::set(
        change,
        format!("heartbeat/{}", monitor.id),
        pulse.due_at,
        Task::Heartbeat { monitor: monitor.id },
    )
    .await
}

/// The deadline has come. `absence` is when the server was last away.
pub async fn ring(change: &mut Change, id: MonitorId, absence: Option<Time>) -> Result {
    let Some(monitor) = change.find::<Monitor>(id).await? else { return Ok(()) };
    let (mut state, now) = (store::lock_state(change, id).await?, change.now);
    let Some(pulse) = state.pulse.as_mut() else { return Ok(()) };
    let expected = pulse.due_at - grace(&monitor.check(&change.app).unwrap_or_default());
    // Only once, or a server that is away at the same hour each day would never notice a dead job.
    pulse.was_excused = !pulse.was_excused && absence.is_some_and(|end| end > expected - MINUTE);
    let ago = |time| clock::spell(now.since(time));
    let words = match (pulse.started_at.take(), pulse.pinged_at) {
        (Some(start), _) => format!("The job started {} ago and has not finished", ago(start)),
        (None, Some(last)) => format!("No ping for {}", ago(last)),
        (None, None) => "No ping has arrived".into(),
    };
    let finding = match pulse.was_excused && state.status != super::MonitorStatus::Down {
        true => Finding::no_data("The server was away when the last ping was due", now),
        false => CheckResult::new(CheckStatus::Down, Some(words), Duration::ZERO, now).into(),
    };
    pulse.from = expected + now.since(pulse.due_at);
    if finding.result().is_none() {
        report_doubt(change, &monitor).await?;
    }
    count(change, &monitor, state, finding).await
}

async fn report_doubt(change: &mut Change, monitor: &Monitor) -> Result {
    let url = orgs::current(change).await?.console_url(&change.app, &format!("/monitors/{}", monitor.id));
    let notice = Notice {
        label: Some(("No data", letters::WARNING)),
        heading: format!("See whether {} ran", monitor.name),
        text: "Its ping has not arrived, but the server was away when it was due and may have missed it. The next miss is an outage.".into(),
        button: ("Open the monitor", url),
        ..Default::default()
    };
    notices::tell_staff(change, notice, "monitor.unchecked", json!({ "monitor_ids": [monitor.id] })).await
}

async fn count(change: &mut Change, monitor: &Monitor, mut state: State, finding: Finding) -> Result {
    arm(change, monitor, &mut state).await?;
    let report = monitor.report(change.scope(), Location::SERVER, finding);
    settle(change, monitor, state, report).await
}

async fn receive(
    With(app): With<App>,
    ip: ClientIp,
    method: Method,
    Path(address): Path<Address>,
    body: Body,
) -> Result<impl IntoResponse> {
    let Some(Across { row: monitor, scope }) = patiently(|| find(&app, &address.key)).await? else {
        app.limits.public.spend(ip.0)?;
        return Err(Error::not_found("heartbeat"));
    };
    let failure = match address.signal.as_deref() {
        None | Some("0" | "start") => None,
        Some("fail") => Some("The job reported a failure".into()),
        Some(code) if code.parse::<i64>().is_ok() => Some(format!("The job ended with exit code {code:.20}")),
        Some(_) => return Err(Error::invalid("signal", "End the address in start, fail or an exit code.")),
    };
    if ![Method::GET, Method::HEAD, Method::POST, Method::PUT].contains(&method) {
        return Err(Error::invalid("method", "Use GET, HEAD, POST or PUT."));
    }
    app.limits.ping.spend(monitor.id)?;
    let mut evidence = Evidence::default();
    evidence.quote(&String::from_utf8_lossy(&end_of(body).await));

    let ping = Ping { is_start: address.signal.as_deref() == Some("start"), failure, evidence };
    let answer = patiently(|| take_in(&app, scope, monitor.id, ping.clone())).await?;
    Ok(([(header::CACHE_CONTROL, "no-store")], answer))
}

/// Few jobs ping twice, so a refusal during a short failover would become their outage.
async fn patiently<T, F: Future<Output = Result<T>>>(attempt: impl Fn() -> F) -> Result<T> {
    let started = Instant::now();
    loop {
        match attempt().await {
            Err(error) if error.is_unavailable() && started.elapsed() < PING_PATIENCE => {}
            outcome => return outcome,
        }
        tokio::time::sleep(Duration::from_secs(1)).await;
    }
}

async fn take_in(app: &App, scope: Scope, id: MonitorId, ping: Ping) -> Result<&'static str> {
    let Ping { is_start, failure, mut evidence } = ping;
    let mut change = Change::begin(app, scope, None).await?;
    let monitor: Monitor = change.get(id).await?;
    let (mut state, now) = (store::lock_state(&mut change, id).await?, change.now);
    let Some(pulse) = state.pulse.as_mut() else { return Ok("Paused\n") };
    if is_start {
        // A job that starts again and again without finishing must not put its deadline off.
        pulse.started_at.get_or_insert(now);
        arm(&mut change, &monitor, &mut state).await?;
        change.save(&state).await?;
    } else {
        let took = pulse.started_at.take().map_or(Duration::ZERO, |start| now.since(start));
        (pulse.from, pulse.pinged_at, pulse.was_excused) = (now, Some(now), false);
        let status = if failure.is_some() { CheckStatus::Down } else { CheckStatus::Up };
        let result = CheckResult::new(status, failure, took, now);
        evidence.response_time_ms = result.response_time_ms;
        let outcome =
            Outcome { result, evidence: evidence.excerpt.is_some().then_some(evidence), expiry: None };
        count(&mut change, &monitor, state, Finding::Made(outcome.into())).await?;
    }
    change.commit().await?;
    Ok("OK\n")
}

async fn find(app: &App, key: &str) -> Result<Option<Across<Monitor>>> {
    let parts = key.split_at_checked(32).and_then(|(id, secret)| Some((MonitorId(id.parse().ok()?), secret)));
    let Some((id, secret)) = parts.filter(|(_, secret)| !secret.is_empty()) else { return Ok(None) };
    let is_key = |check: Check| verify_slices_are_equal(check.ping_key.as_bytes(), secret.as_bytes()).is_ok();
    Ok(app
        .db
        .read()
        .find::<Across<Monitor>>(id)
        .await?
        .filter(|found| found.row.check(app).is_ok_and(is_key)))
}

/// The last lines of a job's output, which say why it failed. A ping counts however much comes with it.
async fn end_of(body: Body) -> Vec<u8> {
    let (mut chunks, mut end) = (body.into_data_stream(), Vec::new());
    let _ = tokio::time::timeout(LOG_PATIENCE, async {
        while let Some(Ok(chunk)) = chunks.next().await {
            end.extend_from_slice(&chunk[chunk.len().saturating_sub(LOG_BYTES)..]);
            end.drain(..end.len().saturating_sub(LOG_BYTES));
        }
    })
    .await;
    end
}

pub(super) async fn replace_url(change: &mut Change, id: MonitorId) -> Result<MonitorView> {
    let mut monitor: Monitor = change.get(id).await?;
    if monitor.kind != MonitorKind::Heartbeat {
        return Err(Error::conflict("Only a heartbeat has a ping URL."));
    }
    let check = Check { ping_key: checks::heartbeat::new_key(), ..monitor.check(&change.app)? };
    monitor.sealed_check = change.app.secrets.seal(id.0, &check)?;
    change.save(&monitor).await?;
    super::publish(change, "ping_url_replaced", id).await
}
