//! Other people's servers, run on loopback for the length of a test.

use std::{
    net::{SocketAddr, TcpListener, UdpSocket},
    process::{Child, Command, Stdio},
    sync::{
        LazyLock,
        atomic::{AtomicU16, Ordering::Relaxed},
    },
};

use super::eventually;

/// Free for TCP and UDP, and from below the range that the system hands out to other tests' sockets.
pub fn spare_address() -> SocketAddr {
    // Counted, so that two tests never pick the same one before either has bound it.
    static NEXT: LazyLock<AtomicU16> = LazyLock::new(|| fastrand::u16(20_000..30_000).into());
    let mut candidates = (0..1000).map(|_| SocketAddr::from(([127, 0, 0, 1], NEXT.fetch_add(1, Relaxed))));
    candidates.find(|address| TcpListener::bind(address).is_ok() && UdpSocket::bind(address).is_ok()).unwrap()
}

pub struct Peer(Child);

impl Peer {
    pub async fn start(command: &mut Command, addresses: &[SocketAddr]) -> Self {
        let quiet = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(Stdio::null());
        let mut peer = Self(quiet.spawn().expect("a peer is missing; scripts/test installs it"));
        for address in addresses {
            eventually("a peer", async || {
                assert!(peer.0.try_wait().unwrap().is_none(), "{command:?} has ended");
                tokio::net::TcpStream::connect(address).await.ok()
            })
            .await;
        }
        peer
    }
}

impl Drop for Peer {
    fn drop(&mut self) {
        let _ = (self.0.kill(), self.0.wait());
    }
}
