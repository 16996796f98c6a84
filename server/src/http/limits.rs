//! Rate limits, kept in each node's memory, and the client address that they count by.

use std::{
    convert::Infallible,
    net::{IpAddr, Ipv6Addr, SocketAddr},
    num::NonZeroU32,
    time::Duration,
};

use axum::{
    extract::{ConnectInfo, FromRequestParts},
    http::{HeaderMap, StatusCode, request::Parts},
};
use governor::{DefaultKeyedRateLimiter, Quota, clock::Clock};
use ipnet::IpNet;

use crate::{clock, prelude::*};

/// Allows a burst, and then one more each period, for each key.
pub struct Limit(Option<DefaultKeyedRateLimiter<String>>);

impl Limit {
    pub fn spend(&self, key: impl ToString) -> Result {
        let Some(limiter) = &self.0 else { return Ok(()) };
        limiter.check_key(&key.to_string()).map_err(|denied| {
            let wait = denied.wait_time_from(limiter.clock().now());
            let detail =
                format!("Too many attempts. Try again in {}.", clock::spell(wait + Duration::from_secs(1)));
            Error {
                retry_after: Some(wait),
                ..Error::new(StatusCode::TOO_MANY_REQUESTS, "rate_limited", detail)
            }
        })
    }
}

macro_rules! rate_limits {
    ($($(#[$meta:meta])* $name:ident: $burst:literal, then every $seconds:literal;)+) => {
        pub struct RateLimits {
            $($(#[$meta])* pub $name: Limit,)+
        }

        impl RateLimits {
            pub fn new(enabled: bool) -> Self {
                let limit = |burst, seconds| {
                    let quota = Quota::with_period(Duration::from_secs_f64(seconds)).zip(NonZeroU32::new(burst));
                    Limit(quota.filter(|_| enabled).map(|(quota, burst)| DefaultKeyedRateLimiter::keyed(quota.allow_burst(burst))))
                };
                Self { $($name: limit($burst, f64::from($seconds)),)+ }
            }

            /// Frees the memory of keys that have their whole burst again.
            pub fn forget_idle(&self) {
                for limiter in [$(&self.$name.0),+].into_iter().flatten() {
                    limiter.retain_recent();
                    limiter.shrink_to_fit();
                }
            }
        }
    };
}

rate_limits! {
    /// By account and client, so that a stranger's guesses do not lock the owner out.
    sign_in: 10, then every 30;
    sign_in_by_client: 60, then every 2;
    /// Looser, against guessing from many addresses.
    sign_in_by_account: 100, then every 10;
    /// Guesses at a person's six digits.
    second_factor: 10, then every 300;
    /// New accounts by client, and new organizations by person.
    register: 20, then every 180;
    /// Public requests that need the database, by client. Pages that are in memory are not counted.
    public: 120, then every 1;
    /// Mail that a stranger can cause (subscribing, a forgotten password), by client.
    mail_by_client: 10, then every 60;
    /// Confirmation and reset mail, by recipient.
    account_mail: 5, then every 900;
    /// Requests to confirm a subscription that the public form sends, by recipient, from all pages together.
    opt_in: 5, then every 3600;
    /// Alert mail to an address that has not been confirmed, in hosted mode.
    unverified_alerts: 6, then every 3600;
    /// By person.
    invite: 50, then every 120;
    /// Subscribers added or changed through the API, by organization.
    add_subscriber: 1000, then every 2;
    /// Requests that call Stripe, by organization or client.
    billing: 30, then every 5;
    /// Requests from an alert source, by integration.
    inbound: 1000, then every 1;
    /// A probe's requests for all of its work.
    probe_link: 30, then every 2;
    /// A private probe's uploads, in hosted mode.
    probe_results: 200, then every 0.2;
    /// Applying, importing and exporting, by organization.
    transfer: 120, then every 2;
    /// By heartbeat.
    ping: 120, then every 1;
    /// Check-now, trials and channel tests, by organization.
    on_demand: 60, then every 1;
}

/// Who is calling, for rate limits. An IPv6 client is its /64, which one household can hop within.
#[derive(Clone, Copy)]
pub struct ClientIp(pub IpAddr);

impl FromRequestParts<App> for ClientIp {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, app: &App) -> Result<Self, Infallible> {
        let peer = parts
            .extensions
            .get::<ConnectInfo<SocketAddr>>()
            .map_or(Ipv6Addr::UNSPECIFIED.into(), |info| info.ip());
        Ok(Self(client(peer, &parts.headers, &app.config.trusted_proxies)))
    }
}

/// Follows `X-Forwarded-For` from the right, for as long as a trusted proxy is the one speaking.
fn client(peer: IpAddr, headers: &HeaderMap, proxies: &[IpNet]) -> IpAddr {
    let lines =
        headers.get_all("x-forwarded-for").iter().rev().map(|value| value.to_str().unwrap_or_default());
    let mut hops = lines.flat_map(|line| line.rsplit(',')).map_while(|hop| {
        hop.trim().parse().or_else(|_| hop.trim().parse().map(|with_port: SocketAddr| with_port.ip())).ok()
    });
    let mut client = peer.to_canonical();
    while proxies.iter().any(|proxy| proxy.contains(&client))
        && let Some(hop) = hops.next()
    {
        client = IpAddr::to_canonical(&hop);
    }
    match client {
        IpAddr::V6(address) => Ipv6Addr::from_bits(address.to_bits() >> 64 << 64).into(),
        v4 => v4,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_trusted_proxies_can_name_the_client() {
        let seen = |peer: &str, forwarded: &str| {
            let headers =
                HeaderMap::from_iter([("x-forwarded-for".parse().unwrap(), forwarded.parse().unwrap())]);
            client(peer.parse().unwrap(), &headers, &["10.0.0.0/8".parse().unwrap()]).to_string()
        };
        assert_eq!(seen("192.0.2.1", "198.51.100.7"), "192.0.2.1");
        assert_eq!(seen("10.0.0.1", "203.0.113.9, 198.51.100.7, 10.0.0.2"), "198.51.100.7");
        assert_eq!(seen("10.0.0.1", "198.51.100.7, nonsense"), "10.0.0.1");
        assert_eq!(seen("10.0.0.1", "2001:db8:1:2:3:4:5:6"), "2001:db8:1:2::");
    }
}
