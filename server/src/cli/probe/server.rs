//! A probe's two lines to its server: instructions in, and results out.

use std::{
    convert::Infallible,
    sync::Arc,
    time::{Duration, Instant},
};

use anyhow::{Context, anyhow};
use reqwest::{Client, RequestBuilder, Response, StatusCode, redirect};
use tokio::{
    sync::{Notify, mpsc},
    time::{sleep, timeout},
};

use super::buffer::Buffer;
use crate::{
    clock::{Clock, Time},
    config::ProbeConfig,
    probes::{BEAT, Instruction, RESULTS_PATH, Upload, WORK_PATH},
};

const FLUSH_EVERY: Duration = Duration::from_secs(1);
const RETRY_AFTER: Duration = Duration::from_secs(2);
/// A line on which nothing has come for this long is dead.
const SILENCE: Duration = BEAT.saturating_mul(3);

pub enum News {
    Instruction(Instruction),
    /// The server can be reached again. What was found meanwhile did not count.
    Back,
    /// The owner's plan has no private probes.
    Paused,
}

#[derive(Debug, thiserror::Error)]
#[error("{detail}")]
struct Refusal {
    status: StatusCode,
    detail: String,
}

pub struct Server<'a> {
    config: &'a ProbeConfig,
    client: Client,
    clock: Clock,
    buffer: Arc<Buffer>,
    news: mpsc::Sender<News>,
}

/// What outlives one connection.
#[derive(Default)]
struct Backlog {
    unconfirmed: Option<Upload>,
    is_cut_off: bool,
    cut_off_until: Option<Time>,
}

impl<'a> Server<'a> {
    pub fn new(
        config: &'a ProbeConfig,
        clock: Clock,
        buffer: Arc<Buffer>,
        news: mpsc::Sender<News>,
    ) -> anyhow::Result<Self> {
        let is_loopback =
            ["//127.", "//localhost", "//[::1]"].iter().any(|host| config.server_url.contains(host));
        if config.server_url.starts_with("http:") && !is_loopback {
            tracing::warn!(
                "BELFRY_URL is plain HTTP, so the token and the monitors' credentials travel unencrypted"
            );
        }
        let client =
            Client::builder().redirect(redirect::Policy::none()).read_timeout(SILENCE).connect_timeout(BEAT);
        Ok(Self { config, client: client.build()?, clock, buffer, news })
    }

    /// Returns only when the token is refused, since nothing but a new one mends that.
    pub async fn stay_in_touch(&self) -> anyhow::Error {
        let (mut backlog, mut last_trouble) = (Backlog::default(), String::new());
        loop {
            let (greeted, started) = (Notify::new(), Instant::now());
            let Err(error) = tokio::select! {
                ended = self.listen(&greeted) => ended,
                ended = self.report(&greeted, &mut backlog) => ended,
            };
            match error.downcast_ref::<Refusal>().map(|refusal| refusal.status) {
                Some(StatusCode::UNAUTHORIZED) => return anyhow!("BELFRY_TOKEN: {error}"),
                Some(StatusCode::FORBIDDEN) => drop(self.news.send(News::Paused).await),
                _ => {}
            }
            let trouble = format!("{error:#}");
            if !backlog.is_cut_off || trouble != last_trouble {
                tracing::warn!(error = trouble, "cut off from the server; trying again");
            }
            (backlog.is_cut_off, last_trouble) = (true, trouble);
            sleep(RETRY_AFTER.saturating_sub(started.elapsed())).await;
        }
    }

    async fn call(&self, request: RequestBuilder) -> anyhow::Result<Response> {
        let response =
            request.bearer_auth(&self.config.token).send().await.map_err(reqwest::Error::without_url)?;
        let status = response.status();
        if status.is_success() {
            return Ok(response);
        }
        let problem = response.json::<serde_json::Value>().await.unwrap_or_default();
        match problem["detail"].as_str() {
            Some(detail) => Err(Refusal { status, detail: detail.into() }.into()),
            // Not Belfry's own answer, so perhaps a proxy's passing trouble.
            None => Err(anyhow!("BELFRY_URL answers {status}")),
        }
    }

    async fn listen(&self, greeted: &Notify) -> anyhow::Result<Infallible> {
        let mut response =
            self.call(self.client.get(format!("{}{WORK_PATH}", self.config.server_url))).await?;
        let mut line = Vec::new();
        loop {
            let chunk = response.chunk().await?.context("the server closed the connection")?;
            for part in chunk.split_inclusive(|byte| *byte == b'\n') {
                line.extend_from_slice(part);
                if line.ends_with(b"\n")
                    && let Some(data) = std::mem::take(&mut line).strip_prefix(b"data:")
                {
                    self.take_in(data, greeted).await?;
                }
            }
        }
    }

    async fn take_in(&self, data: &[u8], greeted: &Notify) -> anyhow::Result<()> {
        let Ok(instruction) = serde_json::from_slice(data) else {
            tracing::warn!("an instruction is too new for this version; upgrade the probe");
            return Ok(());
        };
        match &instruction {
            Instruction::Hello { name, now, monitors, .. } => {
                tracing::info!(
                    probe = name,
                    monitors = monitors.len(),
                    "connected to {}",
                    self.config.server_url
                );
                self.clock.tell(*now);
                greeted.notify_one();
            }
            Instruction::Beat(now) => self.clock.tell(*now),
            _ => {}
        }
        self.news.send(News::Instruction(instruction)).await.map_err(|_| anyhow!("the probe is stopping"))
    }

    /// Only while instructions can arrive, so that the server never takes a deaf probe for a working one.
    async fn report(&self, greeted: &Notify, backlog: &mut Backlog) -> anyhow::Result<Infallible> {
        greeted.notified().await;
        if backlog.is_cut_off {
            backlog.cut_off_until = Some(self.clock.now());
        }
        loop {
            let upload = backlog.unconfirmed.get_or_insert_with(|| self.buffer.take());
            upload.cut_off_until = backlog.cut_off_until;
            let sent = self
                .call(self.client.post(format!("{}{RESULTS_PATH}", self.config.server_url)).json(upload))
                .await;
            match sent {
                // Sending it again would hold up all that follows.
                Err(error) if error.downcast_ref().is_some_and(Refusal::is_about_the_upload) => {
                    tracing::error!(%error, "the server does not take some results")
                }
                sent => drop(sent?),
            }
            backlog.unconfirmed = None;
            if std::mem::take(&mut backlog.is_cut_off) {
                let _ = self.news.send(News::Back).await;
            }
            let sent_at = Instant::now();
            while !self.buffer.is_backed_up() && sent_at.elapsed() < BEAT {
                let _ = timeout(FLUSH_EVERY, self.buffer.urgent.notified()).await;
                if !self.buffer.is_empty() {
                    break;
                }
            }
        }
    }
}

impl Refusal {
    fn is_about_the_upload(&self) -> bool {
        matches!(self.status.as_u16(), 400 | 413 | 422 | 500)
    }
}
