//! What the routes and the engine share.

use std::{ops::Deref, path::Path, sync::Arc};

use anyhow::Context;
use tokio_util::sync::CancellationToken;

use crate::{
    accounts::Passwords,
    billing::Stripe,
    checks::Checker,
    clock::{Clock, Time},
    config::{Config, Mode, Reach},
    db::Db,
    domains::{self, Hosts},
    egress::{Egress, Policy},
    http::RateLimits,
    mail::Mailer,
    public::PageCache,
    secrets::{self, Secrets},
    signals::Signals,
};

#[derive(Clone)]
pub struct App(Arc<Parts>);

pub struct Parts {
    pub(crate) config: Config,
    pub(crate) clock: Clock,
    pub(crate) db: Db,
    pub(crate) secrets: Secrets,
    pub(crate) passwords: Passwords,
    pub(crate) egress: Egress,
    /// For addresses that visitors give, which must be public in every mode.
    pub(crate) visitor_egress: Egress,
    pub(crate) checker: Arc<Checker>,
    pub(crate) hosts: Hosts,
    pub(crate) mailer: Mailer,
    pub(crate) stripe: Option<Stripe>,
    pub(crate) limits: RateLimits,
    pub(crate) signals: Signals,
    pub(crate) page_cache: PageCache,
    pub(crate) stopping: CancellationToken,
}

impl App {
    /// Connects to the database and migrates it.
    pub async fn open(config: Config, clock: Clock) -> anyhow::Result<Self> {
        // Fails only when a provider is installed already, by an earlier call.
        let _ = rustls::crypto::aws_lc_rs::default_provider().install_default();
        private_folder(&config.data_dir)
            .with_context(|| format!("BELFRY_DATA_DIR: cannot create {}", config.data_dir.display()))?;
        let secret =
            config.secret_key.clone().map_or_else(|| secrets::stored_secret(&config.data_dir), Ok)?;
        let Reach { allow_targets, dns_servers, rdap_bootstrap } = &config.reach;
        let egress_in = |mode| Egress::new(Policy { mode, allowed: allow_targets.clone() }, dns_servers);
        let egress = egress_in(config.mode)?;
        let app = Self(Arc::new(Parts {
            mailer: Mailer::new(&config)?,
            checker: Checker::new(egress.clone(), clock.clone(), rdap_bootstrap.clone()).into(),
            egress,
            visitor_egress: egress_in(Mode::Hosted)?,
            hosts: Hosts::default(),
            stripe: config.stripe.as_ref().map(Stripe::new).transpose()?,
            db: Db::open(&config).await?,
            secrets: Secrets::derive(&secret)?,
            passwords: Passwords::default(),
            limits: RateLimits::new(config.rate_limits),
            signals: Signals::default(),
            page_cache: PageCache::default(),
            stopping: CancellationToken::new(),
            config,
            clock,
        }));
        domains::reload(&app).await?;
        Ok(app)
    }

    pub fn now(&self) -> Time {
        self.clock.now()
    }

    /// Asks the listener, the streams and the engine to finish.
    pub fn stop(&self) {
        self.stopping.cancel();
    }

    pub async fn close(&self) {
        self.db.close().await;
    }
}

impl Deref for App {
    type Target = Parts;
    fn deref(&self) -> &Parts {
        &self.0
    }
}

pub fn private_folder(path: &Path) -> std::io::Result<()> {
    let mut folder = std::fs::DirBuilder::new();
    #[cfg(unix)]
    std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
    folder.recursive(true).create(path)
}
