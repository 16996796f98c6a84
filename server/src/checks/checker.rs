//! Runs one check under its deadline, and gives each kind the steps that they have in common.

use std::{
    borrow::Cow,
    sync::Arc,
    time::{Duration, Instant},
};

use futures_util::FutureExt;
use tokio::{net::TcpStream, sync::Semaphore};

use super::{
    Check, CheckResult, CheckStatus, Evidence, Expiry, ExpiryKind, Finding, MonitorKind, Outcome, Shares,
    Trial, dns, domain, grpc, http, ping, statuspage, tcp, tls, websocket,
};
use crate::{
    clock::{self, Clock},
    egress::{self, Egress, Failure, Handshake, Stream, Trust},
    prelude::*,
    suspension::Stopwatch,
    text,
    turns::Turns,
};

/// A check that overran its deadline by this much was kept from running.
const FROZEN_AFTER: Duration = Duration::from_secs(2);
/// The memory for all large replies together.
const REPLY_MEMORY: usize = 256 << 20;
/// How many replies are decompressed and searched at once.
const JUDGES: usize = 4;

pub struct Checker {
    pub(super) egress: Egress,
    pub(super) clock: Clock,
    pub(super) memory: Shares,
    pub(super) registries: domain::Registries,
    judges: Arc<Semaphore>,
    turns: Turns,
}

/// One check under way.
pub(super) struct Run<'a> {
    pub checker: &'a Checker,
    pub tenant: OrganizationId,
    pub check: &'a Check,
    pub evidence: Evidence,
    pub expiry: Option<Expiry>,
    /// What to say, before "within 10 s", if the deadline comes now.
    pub overdue: Cow<'static, str>,
    /// Why it is degraded, if it passes.
    pub concern: Option<String>,
    /// Judged after the deadline, which is for the target's time and not for ours.
    pub reply: Option<http::Reply>,
}

impl Checker {
    pub fn new(egress: Egress, clock: Clock, rdap_bootstrap: Option<String>) -> Self {
        Self {
            egress,
            clock,
            memory: Shares::new(REPLY_MEMORY),
            registries: domain::Registries::new(rdap_bootstrap),
            judges: Semaphore::new(JUDGES).into(),
            turns: Turns::default(),
        }
    }

    pub fn clock(&self) -> &Clock {
        &self.clock
    }

    pub async fn run(&self, trial: &Trial) -> Finding {
        let (tenant, check, timeout) = (trial.tenant, &trial.check, trial.timeout);
        let (checked_at, started) = (self.clock.now(), Stopwatch::start());
        let mut run = Run {
            checker: self,
            tenant,
            check,
            evidence: Evidence::default(),
            expiry: None,
            overdue: "No reply".into(),
            concern: None,
            reply: None,
        };
        let attempt = match check.kind {
            MonitorKind::Http => http::run(&mut run).boxed(),
            MonitorKind::Tcp => tcp::run(&mut run).boxed(),
            MonitorKind::Tls => tls::run(&mut run).boxed(),
            MonitorKind::Dns => dns::run(&mut run).boxed(),
            MonitorKind::Ping => ping::run(&mut run).boxed(),
            MonitorKind::WebSocket => websocket::run(&mut run).boxed(),
            MonitorKind::Grpc => grpc::run(&mut run).boxed(),
            MonitorKind::Domain => domain::run(&mut run).boxed(),
            MonitorKind::Statuspage => statuspage::run(&mut run).boxed(),
            MonitorKind::Heartbeat => return Finding::no_data("A heartbeat waits to be pinged", checked_at),
        };
        let ended = tokio::time::timeout(timeout, attempt).await;
        let Some(took) = started.read().filter(|took| *took <= timeout + FROZEN_AFTER) else {
            return Finding::no_data("This machine was suspended during the check", checked_at);
        };
        let verdict = match (ended, run.reply.take()) {
            (Ok(Ok(())), Some(reply)) => http::judge(&mut run, reply, took).await,
            (Ok(verdict), _) => verdict,
            (Err(_), _) => {
                let words = format!("{} within {}", run.overdue, clock::spell(timeout));
                Err(match check.kind {
                    MonitorKind::Domain => domain::unanswered(words),
                    MonitorKind::Statuspage => statuspage::unanswered(words),
                    _ => Failure::Theirs(words),
                })
            }
        };
        let Run { mut evidence, expiry, concern, .. } = run;
        let verdict = verdict.and_then(|()| {
            let Some((expiry, least)) = expiry.as_ref().zip(check.min_validity_seconds) else {
                return Ok(());
            };
            let (left, least) = (expiry.expires_at.since(checked_at), Duration::from_secs(least as u64));
            let words = || {
                format!(
                    "The {} expires in {}, expected over {}",
                    expiry.kind.as_str(),
                    clock::spell(left),
                    clock::spell(least)
                )
            };
            if left > least { Ok(()) } else { Err(Failure::Theirs(words())) }
        });
        evidence.response_time_ms = took.as_millis() as i64;
        let slowness = check.degraded_after_ms.filter(|limit| evidence.response_time_ms > *limit);
        let slowness =
            slowness.map(|limit| format!("Slow: {} ms, over {limit} ms", evidence.response_time_ms));
        let (status, words) = match (verdict, concern.or(slowness)) {
            (Err(Failure::Ours(why)), _) => return Finding::no_data(&why, checked_at),
            (Err(failure), _) => (CheckStatus::Down, Some(failure.to_string())),
            (Ok(()), Some(concern)) => (CheckStatus::Degraded, Some(concern)),
            (Ok(()), None) => (CheckStatus::Up, None),
        };
        let result = CheckResult {
            status_code: evidence.status_code,
            timings: evidence.timings,
            ..CheckResult::new(status, words.map(|words| text::excerpt(&words, 500)), took, checked_at)
        };
        Finding::Made(Outcome { result, evidence: Some(evidence), expiry }.into())
    }

    /// Does work whose cost a tenant controls off the async threads, with the tenants taking turns.
    pub(super) async fn compute<T: Send + 'static>(
        &self,
        tenant: OrganizationId,
        work: impl FnOnce() -> T + Send + 'static,
    ) -> Result<T, Failure> {
        let permits = (self.turns.take(tenant).await, self.judges.clone().acquire_owned().await);
        let done = tokio::task::spawn_blocking(move || (work(), permits).0).await;
        done.map_err(|_| Failure::Ours("Reading the reply failed".into()))
    }
}

/// Adds the time that `step` takes to `phase`, if it succeeds.
pub(super) async fn timed<T, E>(
    phase: &mut Option<i64>,
    step: impl Future<Output = Result<T, E>>,
) -> Result<T, E> {
    let started = Instant::now();
    let value = step.await?;
    *phase = Some(phase.unwrap_or_default() + started.elapsed().as_millis() as i64);
    Ok(value)
}

impl Run<'_> {
    pub fn port(&self) -> u16 {
        self.check.port.unwrap_or_default()
    }

    pub fn trust(&self) -> Result<Trust, Failure> {
        self.check.trust().map_err(|error| Failure::Ours(error.detail))
    }

    pub async fn look_up(&mut self, host: &str) -> Result<egress::Addresses, Failure> {
        let lookup = self.checker.egress.resolver.addresses(host, self.check.ip_version);
        if host.parse::<std::net::IpAddr>().is_ok() {
            return lookup.await;
        }
        self.overdue = format!("No answer from DNS for {}", egress::display_name(host, None)).into();
        timed(&mut self.evidence.timings.dns_ms, lookup).await
    }

    pub async fn connect(&mut self, host: &str, port: u16) -> Result<TcpStream, Failure> {
        let addresses = self.look_up(host).await?;
        (self.overdue, self.evidence.address) = ("No connection".into(), Some(addresses[0].to_string()));
        let (stream, peer) =
            timed(&mut self.evidence.timings.connect_ms, egress::connect(&addresses, port)).await?;
        (self.overdue, self.evidence.address) = ("No reply".into(), Some(peer.ip().to_string()));
        Ok(stream)
    }

    /// Also says whether the server chose HTTP/2.
    pub async fn secure(
        &mut self,
        stream: TcpStream,
        host: &str,
        trust: Trust,
        protocols: &[&str],
    ) -> Result<(Stream, bool), Failure> {
        self.overdue = "The TLS handshake did not finish".into();
        let handshake = Handshake::new(trust, self.checker.clock.now());
        let secured =
            timed(&mut self.evidence.timings.tls_ms, Box::pin(handshake.run(stream, host, protocols))).await;
        let is_sooner = |end: &Time| self.expiry.as_ref().is_none_or(|known| *end < known.expires_at);
        if let Some(expires_at) = handshake.expires_at().filter(is_sooner) {
            let name = egress::display_name(host, None);
            self.expiry = Some(Expiry { kind: ExpiryKind::Certificate, name, expires_at });
        }
        let stream = secured?;
        self.overdue = "No reply".into();
        let is_http2 = stream.get_ref().1.alpn_protocol() == Some(b"h2");
        Ok((Box::new(stream), is_http2))
    }

    /// Connects, with TLS if there is `trust` for it.
    pub async fn open(
        &mut self,
        host: &str,
        port: u16,
        trust: Option<Trust>,
        protocols: &[&str],
    ) -> Result<(Stream, bool), Failure> {
        let stream = self.connect(host, port).await?;
        match trust {
            Some(trust) => self.secure(stream, host, trust, protocols).await,
            None => Ok((Box::new(stream), false)),
        }
    }
}
