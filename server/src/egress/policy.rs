//! Which addresses a tenant may make us connect to.

use std::{
    net::{IpAddr, Ipv4Addr},
    sync::LazyLock,
};

use ipnet::IpNet;

use crate::config::Mode;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Refusal {
    #[error("Link-local, multicast and cloud metadata addresses are never allowed")]
    Never,
    #[error("This server reaches public addresses only")]
    NotPublic,
}

#[derive(Clone)]
pub struct Policy {
    pub mode: Mode,
    pub allowed: Vec<IpNet>,
}

fn ranges(list: &str) -> Vec<IpNet> {
    list.split_whitespace().map(|range| range.parse().expect("the lists below hold ranges")).collect()
}

/// Link-local, multicast, broadcast, and the metadata services that clouds keep outside link-local.
static NEVER: LazyLock<Vec<IpNet>> = LazyLock::new(|| {
    ranges(
        "169.254.0.0/16 224.0.0.0/4 255.255.255.255/32 100.100.100.200/32 168.63.129.16/32
         fe80::/10 ff00::/8 fd00:ec2::254/128 fd20:ce::254/128",
    )
});

/// IANA's special-purpose ranges. Of IPv6, only 2000::/3 is public to begin with.
static NOT_PUBLIC: LazyLock<Vec<IpNet>> = LazyLock::new(|| {
    ranges(
        "0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 172.16.0.0/12 192.0.0.0/24 192.0.2.0/24 192.88.99.0/24
         192.168.0.0/16 198.18.0.0/15 198.51.100.0/24 203.0.113.0/24 240.0.0.0/4
         ::/3 4000::/2 8000::/1 2001::/23 2001:db8::/32 3fff::/20",
    )
});

impl Policy {
    /// What a self-hosted server and a private probe may reach.
    pub const PRIVATE: Self = Self { mode: Mode::SelfHosted, allowed: Vec::new() };

    pub fn admit(&self, address: IpAddr) -> Result<(), Refusal> {
        let address = embedded_v4(address).map_or(address, IpAddr::V4);
        let within = |ranges: &[IpNet]| ranges.iter().any(|range| range.contains(&address));
        if within(&NEVER) {
            Err(Refusal::Never)
        } else if self.mode == Mode::Hosted && within(&NOT_PUBLIC) && !within(&self.allowed) {
            Err(Refusal::NotPublic)
        } else {
            Ok(())
        }
    }
}

/// The IPv4 address that a mapped, NAT64 or 6to4 address leads to.
fn embedded_v4(address: IpAddr) -> Option<Ipv4Addr> {
    let IpAddr::V6(address) = address else { return None };
    let join = |high: u16, low: u16| Ipv4Addr::from_bits(u32::from(high) << 16 | u32::from(low));
    match address.segments() {
        [0, 0, 0, 0, 0, 0xffff, high, low]
        | [0x64, 0xff9b, 0, 0, 0, 0, high, low]
        | [0x2002, high, low, ..] => Some(join(high, low)),
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn verdict(mode: Mode, allowed: &str, address: &str) -> Result<(), Refusal> {
        Policy { mode, allowed: ranges(allowed) }.admit(address.parse().unwrap())
    }

    #[test]
    fn hosted_mode_refuses_what_is_not_public_however_it_is_written() {
        let private = "127.0.0.1 0.0.0.0 10.1.2.3 172.31.255.255 192.168.0.1 100.64.0.1 :: ::1 fd12::1 \
                       ::ffff:10.0.0.1 ::10.0.0.1 64:ff9b::7f00:1 2002:c0a8:1:: 2001::1";
        for address in private.split_whitespace() {
            assert_eq!(verdict(Mode::Hosted, "", address), Err(Refusal::NotPublic), "{address}");
            assert_eq!(verdict(Mode::SelfHosted, "", address), Ok(()), "{address}");
        }
        for address in ["93.184.216.34", "172.32.0.1", "2606:4700::1", "::ffff:93.184.216.34"] {
            assert_eq!(verdict(Mode::Hosted, "", address), Ok(()), "{address}");
        }
    }

    #[test]
    fn the_operator_can_allow_a_range() {
        assert_eq!(verdict(Mode::Hosted, "10.1.0.0/16", "10.1.2.3"), Ok(()));
        assert_eq!(verdict(Mode::Hosted, "10.1.0.0/16", "10.2.2.3"), Err(Refusal::NotPublic));
    }

    #[test]
    fn link_local_is_refused_in_every_mode_even_when_listed() {
        for address in ["169.254.0.7", "fe80::1", "::ffff:169.254.0.7", "64:ff9b::a9fe:7", "224.0.0.1"] {
            for mode in [Mode::Hosted, Mode::SelfHosted] {
                assert_eq!(verdict(mode, "0.0.0.0/0 ::/0", address), Err(Refusal::Never), "{address}");
            }
        }
    }
}
