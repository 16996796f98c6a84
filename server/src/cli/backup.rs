//! `belfry backup`, `restore` and `db copy`. A backup is a SQLite database, whichever kind the server uses.

use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use clap::Subcommand;
use sea_query::{ExprTrait, Query};

use crate::{
    accounts,
    clock::Clock,
    config::Config,
    db::{Copied, Db, col, foreign},
    engine,
    secrets::Secrets,
};

/// One value from each of these shows whether a key is the right one.
const SEALED: [(&str, &str); 3] =
    [("monitors", "sealed_check"), ("channels", "sealed_target"), ("users", "sealed_totp")];

#[derive(Subcommand)]
pub enum Task {
    /// Copy the database into an empty one, of either kind, and verify every row
    Copy {
        /// postgres://… or sqlite:…
        #[arg(long, value_name = "URL")]
        to: String,
    },
}

fn settings() -> anyhow::Result<Config> {
    Config::read(|name| std::env::var(name).ok())
}

async fn existing(config: &Config) -> anyhow::Result<Db> {
    config.ensure_database()?;
    Db::open(config).await
}

fn key_place(config: &Config) -> String {
    if config.secret_key.is_some() {
        "BELFRY_SECRET_KEY".into()
    } else {
        config.data_dir.join("secret.key").display().to_string()
    }
}

fn tell(Copied { tables, rows }: Copied, what: &str) {
    say!("{what}: {rows} rows in {tables} tables, each read back and compared.");
}

async fn is_in_use(db: &Db) -> anyhow::Result<bool> {
    Ok(engine::is_running(&mut db.read(), Clock::system().now()).await?)
}

async fn has_accounts(db: &Db) -> anyhow::Result<bool> {
    Ok(accounts::first_account(&mut db.read()).await?.is_some())
}

pub async fn backup(file: PathBuf, force: bool) -> anyhow::Result<()> {
    let config = settings()?;
    ensure!(force || !file.exists(), "{} exists. Add --force to replace it.", file.display());
    ensure!(
        !Path::new(&format!("{}-wal", file.display())).exists(),
        "{} is a database in use",
        file.display()
    );
    let (source, folder) = (
        existing(&config).await?,
        std::path::absolute(&file)?.parent().map(Path::to_owned).unwrap_or_default(),
    );
    // Whole before it takes the name, and readable by its owner alone.
    let draft = tempfile::NamedTempFile::new_in(&folder)
        .with_context(|| format!("cannot write in {}", folder.display()))?;
    let target = Db::in_file(draft.path()).await?;
    let copied = source.copy_to(&target).await;
    target.close().await;
    source.close().await;
    let copied = copied?;
    draft.persist(&file)?;
    tell(copied, &format!("Backed up to {}", file.display()));
    say!(
        "It does not hold the secret key. Keep {} too, somewhere else: without it, stored credentials cannot be read.",
        key_place(&config)
    );
    Ok(())
}

pub async fn restore(file: PathBuf, force: bool) -> anyhow::Result<()> {
    let config = settings()?;
    std::fs::metadata(&file).with_context(|| format!("cannot read {}", file.display()))?;
    let marks = [("mark", "SELECT 1 FROM _sqlx_migrations, shard_leases LIMIT 1")];
    let is_ours = foreign::is_sqlite(&file)
        && foreign::read(&file, &marks).await.context("the backup is damaged")?["mark"].is_array();
    ensure!(is_ours, "{} is not a Belfry backup", file.display());
    ensure!(
        !Path::new(&format!("{}-wal", file.display())).exists(),
        "{} is a database in use. Take a backup of it first.",
        file.display()
    );
    crate::app::private_folder(&config.data_dir)?;
    let target = Db::open(&config).await?;
    ensure!(!is_in_use(&target).await?, "a server is using this database. Stop it first.");
    ensure!(
        force || !has_accounts(&target).await?,
        "the database is not empty. Add --force to replace all that it has."
    );
    // One from an earlier release is migrated, and the file itself must stay as it is.
    let scratch = tempfile::tempdir_in(&config.data_dir)?;
    let copy = scratch.path().join("backup");
    std::io::copy(&mut std::fs::File::open(&file)?, &mut std::fs::File::create(&copy)?)?;
    let source = Db::in_file(&copy).await.context("cannot open the backup")?;
    let copied = source.copy_to(&target).await;
    source.close().await;
    tell(copied?, "Restored");
    if !key_fits(&config, &target).await? {
        eprintln!(
            "Warning: the backup was made with another secret key than {}. Put that key there before you start the server. \
             Without it people can sign in with their passwords, but monitors, channels and second factors must be entered again.",
            key_place(&config)
        );
    }
    target.close().await;
    Ok(())
}

async fn key_fits(config: &Config, db: &Db) -> anyhow::Result<bool> {
    let key = config
        .secret_key
        .clone()
        .or_else(|| std::fs::read_to_string(config.data_dir.join("secret.key")).ok());
    let secrets = Secrets::derive(key.unwrap_or_default().trim())?;
    for (table, column) in SEALED {
        let query = Query::select()
            .columns(["id", column])
            .from(table)
            .and_where(col(column).is_not_null())
            .limit(1)
            .take();
        if let Some((owner, sealed)) = db.read().fetch::<(uuid::Uuid, String)>(&query).await?.pop() {
            return Ok(secrets.open::<serde_json::Value>(owner, &sealed).is_ok());
        }
    }
    Ok(true)
}

pub async fn run(Task::Copy { to }: Task) -> anyhow::Result<()> {
    let config = settings()?;
    let (source, target) = (existing(&config).await?, Db::at(&to).await.context("--to")?);
    ensure!(!has_accounts(&target).await? && !is_in_use(&target).await?, "--to: that database is not empty");
    tell(source.copy_to(&target).await?, "Copied");
    if is_in_use(&source).await? {
        eprintln!("Warning: the server is running, and what it stores from now on is not in the copy.");
    }
    say!("Set BELFRY_DATABASE_URL to the new database, and keep the key in {}.", key_place(&config));
    source.close().await;
    target.close().await;
    Ok(())
}
