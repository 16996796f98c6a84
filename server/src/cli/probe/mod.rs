//! `belfry probe`: makes the checks that a server assigns, and sends back what it finds. It keeps nothing on disk.

mod buffer;
mod server;

use std::{collections::HashSet, sync::Arc};

use anyhow::Context;
use tokio::sync::mpsc;

use self::{
    buffer::Buffer,
    server::{News, Server},
};
use crate::{
    checks::{Checker, Job, Location},
    clock::Clock,
    config::ProbeConfig,
    egress::{Egress, Policy},
    engine::Runner,
    probes::{BEAT, Instruction, Sent},
};

pub async fn run() -> anyhow::Result<()> {
    let config = ProbeConfig::read(|name| std::env::var(name).ok())?;
    super::start_logging(config.json_logs, "info")?;
    super::allow_many_sockets();
    let (clock, buffer) = (Clock::following(Clock::system().now()), Arc::new(Buffer::default()));
    let (sender, news) = mpsc::channel(1024);
    let server = Server::new(&config, clock.clone(), buffer.clone(), sender)?;
    tokio::select! {
        refusal = server.stay_in_touch() => Err(refusal),
        outcome = work(&config, clock, buffer, news) => outcome,
        () = super::stop_signal()? => Ok(()),
    }
}

async fn work(
    config: &ProbeConfig,
    clock: Clock,
    buffer: Arc<Buffer>,
    mut news: mpsc::Receiver<News>,
) -> anyhow::Result<()> {
    // Which addresses it may reach depends on whose probe it is, which the server says first.
    let (probe, mode) = loop {
        if let News::Instruction(Instruction::Hello { probe, mode, .. }) =
            news.recv().await.context("no server")?
        {
            break (probe, mode);
        }
    };
    let egress =
        Egress::new(Policy { mode, allowed: config.reach.allow_targets.clone() }, &config.reach.dns_servers)?;
    let checker = Arc::new(Checker::new(egress, clock, config.reach.rdap_bootstrap.clone()));
    let mut runner = Runner::<Job>::new(checker.clone(), Location(Some(probe)));
    loop {
        runner.start_due();
        let pause = runner.pause(BEAT);
        tokio::select! {
            Some(finished) = runner.next() => {
                if let Some(finding) = finished.finding {
                    let Job { id: monitor, revision, .. } = *finished.assignment;
                    buffer.add(Sent { monitor, revision, finding }, finished.is_urgent);
                }
            }
            Some(news) = news.recv() => match news {
                News::Instruction(Instruction::Hello { monitors, .. }) => {
                    let wanted = HashSet::<_>::from_iter(monitors);
                    runner.timetable.retain(|job| wanted.contains(&job.id));
                }
                News::Instruction(Instruction::Job(job)) => runner.timetable.put(*job),
                News::Instruction(Instruction::Drop(id)) => runner.timetable.remove(id),
                News::Instruction(Instruction::Recheck(id)) => runner.timetable.hasten(id),
                News::Instruction(Instruction::Trial(id, trial)) => {
                    let (checker, buffer) = (checker.clone(), buffer.clone());
                    tokio::spawn(async move { buffer.answer(id, checker.run(&trial).await) });
                }
                News::Instruction(Instruction::Beat(_)) => {}
                News::Back => runner.timetable.start_over(),
                News::Paused => runner.timetable.retain(|_| false),
            },
            () = tokio::time::sleep(pause) => {}
        }
    }
}
