//! Name lookups that return only addresses the policy admits, so no later answer can differ.

use std::{
    net::{IpAddr, SocketAddr},
    ops::Deref,
    pin::pin,
    time::Duration,
};

use futures_util::future::{Either, select};
use hickory_resolver::{
    ResolverBuilder, TokioResolver,
    config::{NameServerConfig, ResolveHosts, ResolverConfig},
    net::{NetError, runtime::TokioRuntimeProvider},
    proto::rr::{RData, RecordType},
};
use reqwest::dns::{Addrs, Name, Resolve, Resolving};

use super::{Failure, IpVersion, display_name, policy::Policy};

/// How long IPv6 addresses may lag behind. Some name servers never answer for AAAA.
const STRAGGLER: Duration = Duration::from_millis(100);
/// IPv4 addresses get far longer, since many machines can reach no others.
const SLOW_IPV4: Duration = Duration::from_secs(3);
/// Bounds the sockets that one check can hold.
const MOST_PER_FAMILY: usize = 4;

#[derive(Clone)]
pub struct Resolver {
    dns: TokioResolver,
    servers: Vec<SocketAddr>,
    policy: Policy,
}

/// At least one address, and only such as the policy admits. The families take turns, IPv4 first.
pub struct Addresses(Vec<IpAddr>);

impl Deref for Addresses {
    type Target = [IpAddr];
    fn deref(&self) -> &[IpAddr] {
        &self.0
    }
}

/// Asks `servers`, or with none those of the system.
fn asking(servers: &[SocketAddr]) -> ResolverBuilder<TokioRuntimeProvider> {
    if servers.is_empty() {
        match TokioResolver::builder_tokio() {
            Ok(builder) => return builder,
            Err(error) => {
                tracing::warn!(%error, "no name servers are configured, so only addresses and the hosts file will work")
            }
        }
    }
    let configs = servers.iter().map(|server| {
        let mut config = NameServerConfig::udp_and_tcp(server.ip());
        config.connections.iter_mut().for_each(|connection| connection.port = server.port());
        config
    });
    TokioResolver::builder_with_config(
        ResolverConfig::from_name_servers(configs.collect()),
        TokioRuntimeProvider::default(),
    )
}

impl Resolver {
    pub fn new(policy: Policy, servers: &[SocketAddr]) -> anyhow::Result<Self> {
        let mut builder = asking(servers);
        // A re-check should ask again rather than repeat a cached "no such name".
        builder.options_mut().negative_max_ttl = Some(Duration::from_secs(2));
        builder.options_mut().positive_max_ttl = Some(Duration::from_secs(300));
        Ok(Self { dns: builder.build()?, servers: servers.into(), policy })
    }

    /// Asks `server`, or else the usual ones, past any cache of ours. None if the name does not exist.
    pub async fn records(
        &self,
        name: &str,
        kind: RecordType,
        server: Option<(&Addresses, u16)>,
    ) -> Result<Option<Vec<RData>>, Failure> {
        let chosen = server.map(|(addresses, port)| [SocketAddr::new(addresses[0], port)]);
        let mut builder = asking(chosen.as_ref().map_or(&self.servers, |chosen| chosen));
        (builder.options_mut().cache_size, builder.options_mut().use_hosts_file) = (0, ResolveHosts::Never);
        let dns =
            builder.build().map_err(|error| Failure::Ours(format!("No name server to ask: {error}")))?;
        match dns.lookup(format!("{}.", name.trim_end_matches('.')), kind).await {
            Ok(found) => {
                let answers = found.answers().iter().filter(|record| record.record_type() == kind);
                Ok(Some(answers.map(|record| record.data.clone()).collect()))
            }
            Err(absent) if absent.is_nx_domain() => Ok(None),
            Err(absent) if absent.is_no_records_found() => Ok(Some(Vec::new())),
            Err(error) => Err(Failure::of_lookup(name, &error)),
        }
    }

    pub async fn text_records(&self, name: &str) -> Result<Vec<String>, Failure> {
        Ok(self.records(name, RecordType::TXT, None).await?.iter().flatten().map(RData::to_string).collect())
    }

    async fn family(&self, host: &str, kind: RecordType) -> Result<Vec<IpAddr>, NetError> {
        let lookup = self.dns.lookup(host, kind).await?;
        Ok(lookup.answers().iter().filter_map(|record| record.data.ip_addr()).collect())
    }

    async fn both_families(&self, host: &str) -> Result<Vec<IpAddr>, NetError> {
        let (v4, v6) = (pin!(self.family(host, RecordType::A)), pin!(self.family(host, RecordType::AAAA)));
        let (first, other, patience) = match select(v4, v6).await {
            Either::Left((first, other)) => (first, other, STRAGGLER),
            Either::Right((first, other)) => (first, other, SLOW_IPV4),
        };
        match first {
            Ok(mut found) if !found.is_empty() => {
                found.extend(tokio::time::timeout(patience, other).await.into_iter().flatten().flatten());
                Ok(found)
            }
            _ => other.await,
        }
    }

    /// The addresses of a name, or the one that `host` is.
    pub async fn addresses(&self, host: &str, version: IpVersion) -> Result<Addresses, Failure> {
        let found = match (host.parse(), version) {
            (Ok(literal), _) => Ok(vec![literal]),
            (_, IpVersion::Any) => Box::pin(self.both_families(host)).await,
            (_, IpVersion::V4) => Box::pin(self.family(host, RecordType::A)).await,
            (_, IpVersion::V6) => Box::pin(self.family(host, RecordType::AAAA)).await,
        };
        let mut found = match found {
            Err(absent) if absent.is_no_records_found() && !absent.is_nx_domain() => Vec::new(),
            found => found.map_err(|error| Failure::of_lookup(host, &error))?,
        };
        found.retain(|address| version.covers(*address));
        let refusal = found.iter().find_map(|address| self.policy.admit(*address).err());
        found.retain(|address| self.policy.admit(*address).is_ok());
        if found.is_empty() {
            let family = match version {
                IpVersion::Any => "",
                IpVersion::V4 => "IPv4 ",
                IpVersion::V6 => "IPv6 ",
            };
            let none = format!("The name {} has no {family}address in DNS", display_name(host, None));
            return Err(refusal.map_or(Failure::Theirs(none), Failure::Refused));
        }
        if found.iter().all(|address| address.is_ipv6() && !has_route(*address)) {
            return Err(Failure::Ours("This machine has no route to IPv6 addresses".into()));
        }
        let (v4, v6): (Vec<_>, Vec<_>) = found.into_iter().partition(IpAddr::is_ipv4);
        let turns = (0..MOST_PER_FAMILY).flat_map(|index| [v4.get(index), v6.get(index)]);
        Ok(Addresses(turns.flatten().copied().collect()))
    }
}

/// Connecting a datagram socket only looks in the routing table. Nothing is sent.
fn has_route(address: IpAddr) -> bool {
    std::net::UdpSocket::bind("[::]:0").and_then(|socket| socket.connect((address, 9))).is_ok()
}

impl Resolve for Resolver {
    fn resolve(&self, name: Name) -> Resolving {
        let resolver = self.clone();
        Box::pin(async move {
            let addresses = resolver.addresses(name.as_str(), IpVersion::Any).await?.0;
            Ok(Box::new(addresses.into_iter().map(|address| SocketAddr::new(address, 0))) as Addrs)
        })
    }
}
