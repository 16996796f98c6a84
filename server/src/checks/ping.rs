//! The ping check: ICMP echo, without root where the system has sockets for that.

use std::{
    io,
    net::{IpAddr, SocketAddr},
    time::Duration,
};

use futures_util::future::select_ok;
use socket2::{Domain, Protocol, Socket, Type};
use tokio::net::UdpSocket;

use super::checker::{Run, timed};
use crate::{egress::Failure, secrets};

/// One lost packet is no outage.
const RESEND_EVERY: Duration = Duration::from_secs(1);

pub async fn run(run: &mut Run<'_>) -> Result<(), Failure> {
    let addresses = run.look_up(&run.check.host).await?;
    (run.overdue, run.evidence.address) = ("No answer to ping".into(), Some(addresses[0].to_string()));
    // The first two are of different families, if there are two. The first is reported if both fail.
    let echoes = (0..).zip(addresses.iter().take(2)).map(|(turn, address)| {
        Box::pin(async move {
            tokio::time::sleep(RESEND_EVERY / 4 * turn).await;
            echo(*address).await.map(|()| *address)
        })
    });
    let (answered, _) = timed(&mut run.evidence.timings.first_byte_ms, select_ok(echoes)).await?;
    run.evidence.address = Some(answered.to_string());
    Ok(())
}

fn open(address: IpAddr) -> Result<UdpSocket, Failure> {
    let (domain, protocol) =
        if address.is_ipv4() { (Domain::IPV4, Protocol::ICMPV4) } else { (Domain::IPV6, Protocol::ICMPV6) };
    let of_type = |kind| Socket::new(domain, kind, Some(protocol));
    let socket = of_type(Type::DGRAM).or_else(|_| of_type(Type::RAW)).map_err(|error| match error.kind() {
        io::ErrorKind::PermissionDenied => Failure::Ours(
            "This machine does not let Belfry send pings. On Linux, add its group to net.ipv4.ping_group_range".into(),
        ),
        _ => error.into(),
    })?;
    socket.set_nonblocking(true)?;
    socket.connect(&SocketAddr::new(address, 0).into())?;
    Ok(UdpSocket::from_std(socket.into())?)
}

async fn echo(address: IpAddr) -> Result<(), Failure> {
    let (socket, token) = (open(address)?, secrets::random::<16>());
    let (request, reply) = if address.is_ipv4() { (8, 0) } else { (128, 129) };
    // Type, code, checksum, identifier, sequence number. The system mends the checksum of ICMPv6.
    let mut packet = [&[request, 0, 0, 0, token[0], token[1], 0, 1][..], &token].concat();
    let sum = checksum(&packet);
    packet[2..4].copy_from_slice(&sum.to_be_bytes());
    let (mut resend, mut received) = (tokio::time::interval(RESEND_EVERY), [0; 128]);
    loop {
        tokio::select! {
            _ = resend.tick() => drop(socket.send(&packet).await?),
            length = socket.recv(&mut received) => {
                // Some sockets put the IP header in front, so the message is found from its end.
                let message = &received[..length?];
                if message.ends_with(&token) && message.len().checked_sub(packet.len()).is_some_and(|start| message[start] == reply) {
                    return Ok(());
                }
            }
        }
    }
}

/// RFC 1071, for an even number of bytes.
fn checksum(bytes: &[u8]) -> u16 {
    let sum: u32 = bytes.chunks_exact(2).map(|pair| u32::from(u16::from_be_bytes([pair[0], pair[1]]))).sum();
    let folded = (sum & 0xffff) + (sum >> 16);
    !((folded + (folded >> 16)) as u16)
}
