//! The domain check: when a registration ends, from its registry's RDAP server.

use std::{collections::HashMap, sync::Arc};

use jiff::Timestamp;
use parking_lot::Mutex;

use super::{Check, Expiry, ExpiryKind, checker::Run, exchange::get_json};
use crate::{
    clock::{self, days},
    egress::{self, Failure, Policy},
    prelude::*,
    text,
};

const IANA: &str = "https://data.iana.org/rdap/dns.json";
/// In these states a domain no longer resolves, whatever its date says.
const OUT_OF_SERVICE: [&str; 4] = ["client hold", "server hold", "redemption period", "pending delete"];

type Servers = Arc<HashMap<String, String>>;

/// Which RDAP server answers for which ending, by RFC 9224.
pub struct Registries {
    source: String,
    known: Mutex<Option<(Time, Servers)>>,
}

impl Registries {
    pub fn new(source: Option<String>) -> Self {
        Self { source: source.unwrap_or(IANA.into()), known: Mutex::default() }
    }
}

#[derive(Deserialize)]
struct Bootstrap {
    /// Endings, and their servers.
    services: Vec<(Vec<String>, Vec<String>)>,
}

#[derive(Deserialize)]
struct Registration {
    #[serde(default)]
    status: Vec<String>,
    #[serde(default)]
    events: Vec<Event>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Event {
    event_action: String,
    event_date: Option<String>,
}

pub fn vet(check: &mut Check, policy: &Policy) -> Result {
    check.open.host = text::domain("host", &egress::split_host("host", &check.host)?.0)?;
    match check.url.trim() {
        "" => check.open.url.clear(),
        typed => check.set_url(policy.parse_url("url", typed)?),
    }
    Ok(())
}

/// A registry's trouble says nothing about the domain.
pub fn unanswered(why: impl std::fmt::Display) -> Failure {
    Failure::Ours(format!("The domain's registry could not be asked. {why}"))
}

async fn server_for(run: &mut Run<'_>, name: &str) -> Result<String, Failure> {
    let (registries, now) = (&run.checker.registries, run.checker.clock.now());
    let known = registries.known.lock().clone().filter(|(fetched_at, _)| now.since(*fetched_at) < days(1));
    let servers = match known {
        Some((_, servers)) => servers,
        None => {
            let list = get_json::<Bootstrap>(run, &registries.source).await.map_err(unanswered)?;
            let mut servers = HashMap::new();
            for (endings, urls) in
                list.ok_or_else(|| unanswered("The list of registries is missing"))?.services
            {
                let url = urls.iter().find(|url| url.starts_with("https:")).or(urls.first());
                servers.extend(endings.into_iter().zip(url.into_iter().cycle().cloned()));
            }
            registries.known.lock().insert((now, servers.into())).1.clone()
        }
    };
    suffixes(name).find_map(|ending| servers.get(ending).cloned()).ok_or_else(|| {
        Failure::Ours(
            "No RDAP server is listed for this ending. If its registry has one, enter its address".into(),
        )
    })
}

/// `a.b.c`, `b.c`, `c`.
fn suffixes(name: &str) -> impl Iterator<Item = &str> {
    std::iter::successors(Some(name), |name| Some(name.split_once('.')?.1))
}

pub async fn run(run: &mut Run<'_>) -> Result<(), Failure> {
    let check = run.check;
    let server = if check.url.is_empty() { server_for(run, &check.host).await? } else { check.url.clone() };
    // People give `www.example.co.uk`. Only the registry knows which part is registered.
    for name in
        Vec::from_iter(suffixes(&check.host).filter(|name| (1..=4).contains(&name.matches('.').count())))
    {
        let url = format!("{}/domain/{name}", server.trim_end_matches('/'));
        match get_json::<Registration>(run, &url).await {
            Ok(Some(registration)) => return judge(run, egress::display_name(name, None), registration),
            Ok(None) => {}
            // Some registries call a question about a subdomain a bad request.
            Err(_) if run.evidence.status_code == Some(400) && name.matches('.').count() > 1 => {}
            Err(failure) => return Err(unanswered(failure)),
        }
    }
    Err(Failure::Theirs(format!("The domain {} is not registered", egress::display_name(&check.host, None))))
}

fn judge(run: &mut Run<'_>, name: String, registration: Registration) -> Result<(), Failure> {
    let ends = registration.events.iter().filter(|event| event.event_action.ends_with("expiration"));
    // Some leave the offset out, and a few hours do not matter.
    let read = |date: &String| date.parse::<Timestamp>().or_else(|_| format!("{date}Z").parse()).ok();
    let end = ends
        .filter_map(|event| read(event.event_date.as_ref()?))
        .min()
        .map(|end| Time::from(end).max(Time(0)));
    run.expiry = end.map(|expires_at| Expiry { kind: ExpiryKind::Domain, name: name.clone(), expires_at });
    let (now, held) = (
        run.checker.clock.now(),
        registration.status.iter().find(|state| OUT_OF_SERVICE.contains(&state.as_str())),
    );
    match (end, held) {
        (Some(end), _) if end < now => {
            Err(Failure::Theirs(format!("The domain {name} expired {} ago", clock::spell(now.since(end)))))
        }
        (_, Some(state)) => {
            Err(Failure::Theirs(format!("The registry has put {name} in the state \"{state}\"")))
        }
        (None, None) => Err(Failure::Ours(format!("The registry does not publish when {name} expires"))),
        (Some(_), None) => Ok(()),
    }
}
