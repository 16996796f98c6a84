//! The passing of time, and the two things that kill a connection without a word: sleep and a new network.

use std::convert::Infallible;
use std::net::{IpAddr, Ipv4Addr, Ipv6Addr, SocketAddr, UdpSocket};
use std::time::{Duration, SystemTime};

use tokio::time::sleep;

use super::desk::Desk;

pub async fn run(desk: &Desk) -> Infallible {
    let timing = desk.watch.timing;
    // The wall clock, because on most systems the steady one stands still during sleep.
    let mut last = SystemTime::now();
    loop {
        desk.tick();
        sleep(timing.tick).await;
        let now = SystemTime::now();
        if now.duration_since(std::mem::replace(&mut last, now)).is_ok_and(|gap| gap > timing.sleep) {
            tracing::info!("reconnecting after a sleep");
            desk.woke();
        }
    }
}

/// Returns when this computer would no longer reach `server` from the address that it does now.
pub async fn network_changes(server: Option<SocketAddr>, every: Duration) {
    changes(|| own_address(server?), every).await;
}

async fn changes(mut address: impl FnMut() -> Option<IpAddr>, every: Duration) {
    let first = address();
    while address() == first {
        sleep(every).await;
    }
}

/// Connecting a UDP socket only consults the routing table; nothing is sent.
fn own_address(server: SocketAddr) -> Option<IpAddr> {
    let any: IpAddr =
        if server.is_ipv4() { Ipv4Addr::UNSPECIFIED.into() } else { Ipv6Addr::UNSPECIFIED.into() };
    let socket = UdpSocket::bind((any, 0)).ok()?;
    socket.connect(server).ok()?;
    Some(socket.local_addr().ok()?.ip())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[tokio::test]
    async fn another_address_or_none_is_a_change_of_network() {
        let server = UdpSocket::bind("127.0.0.1:0").unwrap();
        let home = own_address(server.local_addr().unwrap());
        assert_eq!(home, Some(Ipv4Addr::LOCALHOST.into()));

        for away in [None, Some(Ipv6Addr::LOCALHOST.into())] {
            let mut addresses = [home, home, home, away].into_iter();
            changes(|| addresses.next().unwrap(), Duration::ZERO).await;
            assert_eq!(addresses.len(), 0);
        }
    }
}
