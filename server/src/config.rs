//! Settings, read once at start. A bad value is an error that names it.

use std::{
    net::{IpAddr, SocketAddr},
    path::PathBuf,
    time::Duration,
};

use anyhow::{Context, Result, anyhow, bail, ensure};
use ipnet::IpNet;
use lettre::message::Mailbox;
use url::Url;

use crate::{
    accounts::sso::Provider, billing::StripeSettings, channels::sms::Twilio, plans::Catalogue, probes, text,
};

pub const SECRET_KEY_MIN: usize = 32;
const METRICS_TOKEN_MIN: usize = 16;

text_enum! {
    pub enum Mode {
        SelfHosted = "self-hosted",
        Hosted = "hosted",
    }
}

pub struct Config {
    pub listen: SocketAddr,
    /// The base of every link, without a trailing slash.
    pub public_url: String,
    pub data_dir: PathBuf,
    pub database_url: Option<String>,
    pub secret_key: Option<String>,
    pub mode: Mode,
    pub open_signup: bool,
    pub reach: Reach,
    pub smtp_url: Option<String>,
    pub mail_from: Mailbox,
    pub trusted_proxies: Vec<IpNet>,
    pub rate_limits: bool,
    pub json_logs: bool,
    /// Each page also answers at a name under it.
    pub pages_domain: Option<String>,
    pub https: Option<Https>,
    pub metrics_token: Option<String>,
    pub heartbeat: Option<Heartbeat>,
    pub(crate) catalogue: Catalogue,
    pub(crate) stripe: Option<StripeSettings>,
    pub(crate) twilio: Option<Twilio>,
    pub(crate) sso: Option<Provider>,
    public_url_is_set: bool,
}

/// Somebody else's monitor, which expects to hear from this server.
pub struct Heartbeat {
    pub url: String,
    pub period: Duration,
}

/// How checks get out, on the server and on a probe.
pub struct Reach {
    pub allow_targets: Vec<IpNet>,
    pub dns_servers: Vec<SocketAddr>,
    pub rdap_bootstrap: Option<String>,
}

/// The settings of `belfry probe`.
pub struct ProbeConfig {
    pub server_url: String,
    pub token: String,
    pub reach: Reach,
    pub json_logs: bool,
}

impl ProbeConfig {
    pub fn read(source: impl Fn(&str) -> Option<String>) -> Result<Self> {
        let env = Source(&source);
        let token = env.get("BELFRY_TOKEN", |token| with_prefix(token, &[probes::TOKEN_PREFIX]))?;
        Ok(Self {
            server_url: env
                .get("BELFRY_URL", base_url)?
                .context("BELFRY_URL: set it to the server's address")?,
            token: token
                .context("BELFRY_TOKEN: set it to the token that was shown when the probe was added")?,
            reach: env.reach()?,
            json_logs: env.json_logs()?,
        })
    }
}

/// Built-in HTTPS, with certificates from an ACME authority.
pub struct Https {
    pub listen: SocketAddr,
    pub directory: String,
    pub email: Option<String>,
    /// The root certificate of a private authority's own API.
    pub root: Option<PathBuf>,
}

impl Config {
    /// Reads the settings from `source`, which is the environment outside tests. Blank means unset.
    pub fn read(source: impl Fn(&str) -> Option<String>) -> Result<Self> {
        let env = Source(&source);
        let listen = env.get("BELFRY_LISTEN", listen_address)?.unwrap_or(([127, 0, 0, 1], 8765).into());
        let public_url = env.get("BELFRY_PUBLIC_URL", base_url)?;
        let mode =
            env.choice("BELFRY_MODE", &[Mode::SelfHosted, Mode::Hosted].map(|mode| (mode.as_str(), mode)))?;
        let mode = mode.unwrap_or(Mode::SelfHosted);
        let smtp_url = env.get("BELFRY_SMTP_URL", |url| with_prefix(url, &["smtp://", "smtps://"]))?;
        let mail_from = match env.get("BELFRY_MAIL_FROM", mailbox)? {
            Some(from) => from,
            None if smtp_url.is_some() => {
                bail!("BELFRY_MAIL_FROM: set the sender's address, since BELFRY_SMTP_URL is set")
            }
            None => mailbox("Belfry <belfry@localhost>")?,
        };
        let data_dir = env.get("BELFRY_DATA_DIR", |path| Ok(PathBuf::from(path)))?;
        let (catalogue, stripe) = match mode {
            Mode::SelfHosted => (Catalogue::self_hosted(), None),
            Mode::Hosted => (env.catalogue()?, env.stripe()?),
        };
        Ok(Self {
            pages_domain: env.get("BELFRY_PAGES_DOMAIN", |name| {
                text::domain("", name).ok().context("use a domain name, such as status.example.com")
            })?,
            https: env.https()?,
            metrics_token: env.get("BELFRY_METRICS_TOKEN", |token| at_least(token, METRICS_TOKEN_MIN))?,
            heartbeat: env.heartbeat()?,
            twilio: env.twilio()?,
            sso: env.sso()?,
            catalogue,
            stripe,
            listen,
            public_url_is_set: public_url.is_some(),
            public_url: public_url.unwrap_or_else(|| url_of(listen)),
            data_dir: data_dir
                .or_else(|| Some(dirs::data_dir()?.join("belfry")))
                .context("BELFRY_DATA_DIR: set it, since this account has no data folder")?,
            database_url: env.get("BELFRY_DATABASE_URL", |url| {
                with_prefix(url, &["postgres://", "postgresql://", "sqlite:"])
            })?,
            secret_key: env.get("BELFRY_SECRET_KEY", |key| at_least(key, SECRET_KEY_MIN))?,
            mode,
            open_signup: env.choice("BELFRY_OPEN_SIGNUP", SWITCH)?.unwrap_or(mode == Mode::Hosted),
            reach: env.reach()?,
            smtp_url,
            mail_from,
            trusted_proxies: env.get("BELFRY_TRUSTED_PROXIES", ranges)?.unwrap_or_default(),
            rate_limits: env.choice("BELFRY_RATE_LIMITS", SWITCH)?.unwrap_or(true),
            json_logs: env.json_logs()?,
        })
    }

    /// Takes the address that was really bound, which differs when port 0 was asked for.
    pub fn bound_to(&mut self, address: SocketAddr) {
        self.listen = address;
        if !self.public_url_is_set {
            self.public_url = url_of(address);
        }
    }

    pub fn is_hosted(&self) -> bool {
        self.mode == Mode::Hosted
    }

    /// For commands that would otherwise make an empty one.
    pub fn ensure_database(&self) -> Result<()> {
        let has_database = self.database_url.is_some() || self.sqlite_file().exists();
        ensure!(
            has_database,
            "there is no database in {}: use the server's settings",
            self.data_dir.display()
        );
        Ok(())
    }

    /// Where the database is unless `database_url` says otherwise.
    pub fn sqlite_file(&self) -> PathBuf {
        self.data_dir.join("belfry.db")
    }
}

const SWITCH: &[(&str, bool)] =
    &[("true", true), ("false", false), ("on", true), ("off", false), ("1", true), ("0", false)];

struct Source<'a>(&'a dyn Fn(&str) -> Option<String>);

impl Source<'_> {
    // Messages never repeat the value, which may hold a password.
    fn get<T>(&self, name: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        let value = (self.0)(name).filter(|value| !value.trim().is_empty());
        value.map(|value| parse(value.trim()).map_err(|error| anyhow!("{name}: {error}"))).transpose()
    }

    fn reach(&self) -> Result<Reach> {
        Ok(Reach {
            allow_targets: self.get("BELFRY_ALLOW_TARGETS", ranges)?.unwrap_or_default(),
            dns_servers: self.get("BELFRY_DNS_SERVERS", name_servers)?.unwrap_or_default(),
            rdap_bootstrap: self
                .get("BELFRY_RDAP_BOOTSTRAP_URL", |url| with_prefix(url, &["https://", "http://"]))?,
        })
    }

    fn json_logs(&self) -> Result<bool> {
        Ok(self.choice("BELFRY_LOG_FORMAT", &[("text", false), ("json", true)])?.unwrap_or(false))
    }

    fn catalogue(&self) -> Result<Catalogue> {
        let file = self.get("BELFRY_PLANS_FILE", |path| {
            text::decode_file(&std::fs::read(path)?).context("save the file as UTF-8")
        })?;
        Catalogue::hosted(file.as_deref(), |name| self.get(name, |id| Ok(id.to_owned())).unwrap_or_default())
    }

    fn stripe(&self) -> Result<Option<StripeSettings>> {
        let Some(secret_key) = self.get("STRIPE_SECRET_KEY", |key| with_prefix(key, &["sk_", "rk_"]))? else {
            return Ok(None);
        };
        // With an empty secret, anybody could sign an event.
        let webhook_secret = self.get("STRIPE_WEBHOOK_SECRET", |secret| Ok(secret.to_owned()))?;
        let webhook_secret =
            webhook_secret.context("STRIPE_WEBHOOK_SECRET: set it, since STRIPE_SECRET_KEY is set")?;
        Ok(Some(StripeSettings {
            secret_key,
            webhook_secret,
            api_base: self.get("STRIPE_API_BASE", base_url)?,
        }))
    }

    fn twilio(&self) -> Result<Option<Twilio>> {
        let Some(account) = self.get("TWILIO_ACCOUNT_SID", |sid| with_prefix(sid, &["AC"]))? else {
            return Ok(None);
        };
        let required = |name: &str| {
            self.get(name, |value| Ok(value.to_owned()))?
                .with_context(|| format!("{name}: set it, since TWILIO_ACCOUNT_SID is set"))
        };
        let api_base = self.get("TWILIO_API_BASE", base_url)?.unwrap_or("https://api.twilio.com".into());
        Ok(Some(Twilio {
            account,
            token: required("TWILIO_AUTH_TOKEN")?,
            from: required("TWILIO_FROM")?,
            api_base,
        }))
    }

    fn sso(&self) -> Result<Option<Provider>> {
        let issuer = self.get("BELFRY_OIDC_ISSUER", |url| {
            let is_local = |url: Url| matches!(url.host_str(), Some("127.0.0.1" | "localhost"));
            with_prefix(
                url,
                if Url::parse(url).is_ok_and(is_local) { &["https://", "http://"] } else { &["https://"] },
            )
        })?;
        let Some(issuer) = issuer else { return Ok(None) };
        let text = |name| self.get(name, |value| Ok(value.to_owned()));
        Ok(Some(Provider {
            issuer,
            client_id: text("BELFRY_OIDC_CLIENT_ID")?
                .context("BELFRY_OIDC_CLIENT_ID: set it, since BELFRY_OIDC_ISSUER is set")?,
            client_secret: text("BELFRY_OIDC_CLIENT_SECRET")?,
            name: text("BELFRY_OIDC_NAME")?.unwrap_or("single sign-on".into()),
            organization: text("BELFRY_OIDC_ORGANIZATION")?,
            trusts_email: self.choice("BELFRY_OIDC_TRUST_EMAIL", SWITCH)?.unwrap_or(false),
        }))
    }

    fn heartbeat(&self) -> Result<Option<Heartbeat>> {
        let seconds = self.get("BELFRY_HEARTBEAT_SECONDS", |text| {
            text.parse().ok().filter(|seconds| (1..=86_400).contains(seconds)).context("use 1 to 86400")
        })?;
        let url = self.get("BELFRY_HEARTBEAT_URL", |url| {
            Ok(Url::parse(&with_prefix(url, &["https://", "http://"])?)?.into())
        })?;
        Ok(url.map(|url| Heartbeat { url, period: Duration::from_secs(seconds.unwrap_or(60)) }))
    }

    fn https(&self) -> Result<Option<Https>> {
        let Some(listen) = self.get("BELFRY_HTTPS_LISTEN", listen_address)? else { return Ok(None) };
        let directory = self.get("BELFRY_ACME_DIRECTORY", |url| with_prefix(url, &["https://"]))?;
        Ok(Some(Https {
            listen,
            directory: directory.unwrap_or_else(|| instant_acme::LetsEncrypt::Production.url().into()),
            email: self.get("BELFRY_ACME_EMAIL", |email| {
                text::email("", email).ok().context("use an email address")
            })?,
            root: self.get("BELFRY_ACME_ROOT", |path| Ok(std::fs::canonicalize(path)?))?,
        }))
    }

    fn choice<T: Copy>(&self, name: &str, choices: &[(&str, T)]) -> Result<Option<T>> {
        self.get(name, |value| {
            let chosen = choices.iter().find(|(word, _)| word.eq_ignore_ascii_case(value));
            let words = || choices.iter().map(|(word, _)| *word).collect::<Vec<_>>().join(", ");
            chosen.map(|(_, meaning)| *meaning).with_context(|| format!("use one of {}", words()))
        })
    }
}

fn listen_address(text: &str) -> Result<SocketAddr> {
    text.replace("localhost:", "127.0.0.1:")
        .parse()
        .context("use an address and a port, such as 127.0.0.1:8765")
}

fn name_servers(text: &str) -> Result<Vec<SocketAddr>> {
    let server = |item: &str| {
        let parsed = item.parse().or_else(|_| item.parse().map(|address| SocketAddr::new(address, 53)));
        parsed.with_context(|| format!("{item} is not an address, with or without a port"))
    };
    text.split([',', ' ']).filter(|item| !item.is_empty()).map(server).collect()
}

fn url_of(address: SocketAddr) -> String {
    if address.ip().is_unspecified() {
        format!("http://localhost:{}", address.port())
    } else {
        format!("http://{address}")
    }
}

pub fn base_url(text: &str) -> Result<String> {
    let url =
        Url::parse(text).ok().filter(|url| matches!(url.scheme(), "http" | "https") && url.path() == "/");
    Ok(url
        .context("use a scheme and a host with no path, such as https://status.example.com")?
        .origin()
        .ascii_serialization())
}

fn with_prefix(text: &str, prefixes: &[&str]) -> Result<String> {
    ensure!(
        prefixes.iter().any(|prefix| text.starts_with(prefix)),
        "start it with {}",
        prefixes.join(" or ")
    );
    Ok(text.to_owned())
}

fn at_least(secret: &str, length: usize) -> Result<String> {
    ensure!(secret.chars().count() >= length, "use {length} characters or more");
    Ok(secret.to_owned())
}

fn mailbox(text: &str) -> Result<Mailbox> {
    text.parse().context("use an address, such as Belfry <belfry@example.com>")
}

fn ranges(text: &str) -> Result<Vec<IpNet>> {
    let range = |item: &str| {
        let parsed = item.parse().or_else(|_| item.parse::<IpAddr>().map(IpNet::from));
        parsed.with_context(|| format!("{item} is not an address or a range such as 10.0.0.0/8"))
    };
    text.split([',', ' ']).filter(|item| !item.is_empty()).map(range).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with(name: &str, value: &str) -> Result<Config> {
        Config::read(|asked| (asked == name).then(|| value.to_owned()))
    }

    #[test]
    fn a_bad_value_is_named() {
        for name in [
            "BELFRY_LISTEN",
            "BELFRY_PUBLIC_URL",
            "BELFRY_DATABASE_URL",
            "BELFRY_SECRET_KEY",
            "BELFRY_MODE",
            "BELFRY_OPEN_SIGNUP",
            "BELFRY_ALLOW_TARGETS",
            "BELFRY_SMTP_URL",
            "BELFRY_MAIL_FROM",
            "BELFRY_TRUSTED_PROXIES",
            "BELFRY_RATE_LIMITS",
            "BELFRY_LOG_FORMAT",
            "BELFRY_PAGES_DOMAIN",
            "BELFRY_DNS_SERVERS",
            "BELFRY_RDAP_BOOTSTRAP_URL",
            "BELFRY_OIDC_ISSUER",
            "BELFRY_HTTPS_LISTEN",
            "BELFRY_METRICS_TOKEN",
            "BELFRY_HEARTBEAT_URL",
            "BELFRY_HEARTBEAT_SECONDS",
            "TWILIO_ACCOUNT_SID",
        ] {
            let message = with(name, "nonsense").err().expect(name).to_string();
            assert!(message.starts_with(name), "{message}");
        }
    }

    #[test]
    fn only_this_machine_can_be_a_sign_on_provider_without_tls() {
        let refused = |issuer| with("BELFRY_OIDC_ISSUER", issuer).err().unwrap().to_string();
        assert!(refused("http://localhost.example.com").starts_with("BELFRY_OIDC_ISSUER"));
        assert!(refused("http://localhost:9000").starts_with("BELFRY_OIDC_CLIENT_ID"));
    }

    #[test]
    fn sign_up_is_open_by_default_only_when_hosted() {
        assert!(with("BELFRY_MODE", " Hosted ").unwrap().open_signup);
        assert!(!with("BELFRY_MODE", "").unwrap().open_signup);
    }

    #[test]
    fn links_start_from_the_listen_address_unless_told_otherwise() {
        assert_eq!(with("BELFRY_LISTEN", "0.0.0.0:81").unwrap().public_url, "http://localhost:81");
        assert_eq!(
            with("BELFRY_PUBLIC_URL", "https://S.example.com/").unwrap().public_url,
            "https://s.example.com"
        );
    }
}
