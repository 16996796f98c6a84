//! Name lookups that return only addresses the policy admits, so no later answer can differ.

use std::{
    net::{IpAddr, SocketAddr},
    pin::pin,
    time::Duration,
};

use futures_util::future::{Either, select};
use hickory_resolver::{
    TokioResolver,
    config::{NameServerConfig, ResolverConfig},
    net::{NetError, runtime::TokioRuntimeProvider},
    proto::rr::{RData, RecordType},
};
use reqwest::dns::{Addrs, Name, Resolve, Resolving};

use super::{Failure, policy::Policy};

/// How long one address family may lag behind the other. Some name servers never answer for AAAA.
const STRAGGLER: Duration = Duration::from_millis(100);

#[derive(Clone)]
pub struct Resolver {
    dns: TokioResolver,
    policy: Policy,
}

impl Resolver {
    /// Asks `servers`, or with none those of the system.
    pub fn new(policy: Policy, servers: &[SocketAddr]) -> anyhow::Result<Self> {
        let asking = |servers: &[SocketAddr]| {
            let configs = servers.iter().map(|server| {
                let mut config = NameServerConfig::udp_and_tcp(server.ip());
                config.connections.iter_mut().for_each(|connection| connection.port = server.port());
                config
            });
            TokioResolver::builder_with_config(
                ResolverConfig::from_name_servers(configs.collect()),
                TokioRuntimeProvider::default(),
            )
        };
        let chosen = if servers.is_empty() { TokioResolver::builder_tokio() } else { Ok(asking(servers)) };
        let mut builder = chosen.unwrap_or_else(|error| {
            tracing::warn!(%error, "no name servers are configured, so only addresses and the hosts file will work");
            asking(&[])
        });
        // A re-check should ask again rather than repeat a cached "no such name".
        builder.options_mut().negative_max_ttl = Some(Duration::from_secs(2));
        builder.options_mut().positive_max_ttl = Some(Duration::from_secs(300));
        Ok(Self { dns: builder.build()?, policy })
    }

    /// Asks afresh, since whoever wants these has just changed them.
    pub async fn text_records(&self, name: &str) -> Result<Vec<String>, Failure> {
        self.dns.clear_cache();
        match self.dns.lookup(format!("{name}."), RecordType::TXT).await {
            Ok(found) => Ok(found
                .answers()
                .iter()
                .filter_map(|record| match &record.data {
                    RData::TXT(text) => Some(text.to_string()),
                    _ => None,
                })
                .collect()),
            Err(absent) if absent.is_no_records_found() => Ok(Vec::new()),
            Err(error) => Err(Failure::of_lookup(name, &error)),
        }
    }

    async fn family(&self, host: &str, kind: RecordType) -> Result<Vec<IpAddr>, NetError> {
        let lookup = self.dns.lookup(host, kind).await?;
        Ok(lookup.answers().iter().filter_map(|record| record.data.ip_addr()).collect())
    }

    async fn addresses(&self, host: &str) -> Result<Vec<IpAddr>, Failure> {
        let (v4, v6) = (pin!(self.family(host, RecordType::A)), pin!(self.family(host, RecordType::AAAA)));
        let (first, other) = match select(v4, v6).await {
            Either::Left((first, other)) | Either::Right((first, other)) => (first, other),
        };
        let mut found = match first {
            Ok(mut found) if !found.is_empty() => {
                found.extend(tokio::time::timeout(STRAGGLER, other).await.into_iter().flatten().flatten());
                found
            }
            _ => other.await.map_err(|error| Failure::of_lookup(host, &error))?,
        };
        found.sort_by_key(IpAddr::is_ipv6);
        let refusal = found.iter().find_map(|address| self.policy.admit(*address).err());
        found.retain(|address| self.policy.admit(*address).is_ok());
        match refusal {
            Some(refusal) if found.is_empty() => Err(Failure::Refused(refusal)),
            _ => Ok(found),
        }
    }
}

impl Resolve for Resolver {
    fn resolve(&self, name: Name) -> Resolving {
        let resolver = self.clone();
        Box::pin(async move {
            let addresses = resolver.addresses(name.as_str()).await?;
            Ok(Box::new(addresses.into_iter().map(|address| SocketAddr::new(address, 0))) as Addrs)
        })
    }
}
