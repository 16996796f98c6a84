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
    db::{self, Db},
    domains::{self, Hosts},
    egress::{self, Egress, Policy},
    events::Feeds,
    http::RateLimits,
    mail::Mailer,
    metrics::Metrics,
    monitors::Backlog,
    public::{self, PageCache},
    secrets::{self, Secrets},
    signals::Signals,
    tenure::Tenure,
    turns::Turns,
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
    pub(crate) feeds: Feeds,
    pub(crate) backlog: Backlog,
    pub(crate) tenure: Tenure,
    /// For beginning a change.
    pub(crate) turns: Turns,
    pub(crate) metrics: Metrics,
    pub(crate) stopping: CancellationToken,
}

impl App {
    /// Connects to the database and migrates it.
    pub async fn open(config: Config, clock: Clock) -> anyhow::Result<Self> {
        let app = Self::assemble(config, clock).await?;
        app.connect().await.map(|()| app)
    }

    /// As `open`, but with PostgreSQL out of reach it makes do with the pages that an earlier run saved.
    pub(crate) async fn open_or_stand_by(config: Config, clock: Clock) -> anyhow::Result<Self> {
        let app = Self::assemble(config, clock).await?;
        if let Err(error) = app.connect().await {
            if !(app.db.is_away() && public::load_saved(&app)) {
                return Err(error);
            }
            domains::load_saved(&app);
            tracing::warn!(
                error = format!("{error:#}"),
                "serving saved copies of the public pages until the database answers"
            );
        }
        Ok(app)
    }

    async fn connect(&self) -> anyhow::Result<()> {
        self.db.reach().await.context(db::CANNOT_OPEN)?;
        Ok(domains::reload(self).await?)
    }

    async fn assemble(config: Config, clock: Clock) -> anyhow::Result<Self> {
        egress::install_tls_provider();
        private_folder(&config.data_dir)
            .with_context(|| format!("BELFRY_DATA_DIR: cannot create {}", config.data_dir.display()))?;
        let secret =
            config.secret_key.clone().map_or_else(|| secrets::stored_secret(&config.data_dir), Ok)?;
        let Reach { allow_targets, dns_servers, rdap_bootstrap } = &config.reach;
        let egress_in = |mode| Egress::new(Policy { mode, allowed: allow_targets.clone() }, dns_servers);
        let egress = egress_in(config.mode)?;
        Ok(Self(Arc::new(Parts {
            mailer: Mailer::new(&config)?,
            checker: Checker::new(egress.clone(), clock.clone(), rdap_bootstrap.clone()).into(),
            egress,
            visitor_egress: egress_in(Mode::Hosted)?,
            hosts: Hosts::default(),
            stripe: config.stripe.as_ref().map(Stripe::new).transpose()?,
            db: Db::for_node(&config).await?,
            secrets: Secrets::derive(&secret)?,
            passwords: Passwords::default(),
            limits: RateLimits::new(config.rate_limits),
            signals: Signals::default(),
            page_cache: PageCache::default(),
            feeds: Feeds::default(),
            backlog: Backlog::default(),
            tenure: Tenure::new(clock.clone()),
            turns: Turns::default(),
            metrics: Metrics::default(),
            stopping: CancellationToken::new(),
            config,
            clock,
        })))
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
