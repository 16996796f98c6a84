//! TCP, ping, WebSocket and gRPC.

use std::{net::SocketAddr, process::Command};

use tokio::io::{AsyncReadExt, AsyncWriteExt};

use super::{Bench, and, authority::Authority, script, serve};
use crate::harness::*;

async fn python_peer(kind: &str, pem: Option<String>) -> (Peer, SocketAddr) {
    let (address, root) = (spare_address(), env!("CARGO_MANIFEST_DIR"));
    let mut command = Command::new(format!("{root}/../.tools/python/bin/python"));
    command.args([&format!("{root}/checks/peers.py"), kind, &address.to_string()]).args(pem);
    (Peer::start(&mut command, &[address]).await, address)
}

#[tokio::test]
async fn tcp_connects_sends_and_waits_for_what_it_expects() {
    let bench = Bench::new().await;
    let redis = json!({ "kind": "tcp", "host": script(&[("PING\r\n", "+PO"), ("", "NG\0\r\n")]).await, "send": r"PING\r\n" });
    assert_eq!(bench.verdict(and(&redis, json!({ "expect": r"+PONG\x00" }))).await, "up");
    assert_eq!(
        bench.verdict(and(&redis, json!({ "expect": "+OK" }))).await,
        "The connection closed before \"+OK\" arrived"
    );
    assert_eq!(bench.verdict(and(&redis, json!({ "send": null }))).await, "up");
    assert_eq!(bench.verdict(json!({ "kind": "tcp", "host": spare_address() })).await, "Connection refused");

    let mute = serve(|mut stream| async move { stream.read_u8().await }).await;
    let waiting = json!({ "kind": "tcp", "host": mute, "expect": "hi", "timeout_seconds": 1 });
    assert_eq!(bench.verdict(waiting).await, "\"hi\" did not arrive within 1 s");
    let endless =
        serve(|mut stream| async move { while stream.write_all(&[b'x'; 4096]).await.is_ok() {} }).await;
    let flooded = json!({ "kind": "tcp", "host": endless, "expect": "hi" });
    assert_eq!(bench.verdict(flooded).await, "\"hi\" is not in the first 64 KiB of the reply");

    let authority = Authority::new();
    let secure = authority.issue("127.0.0.1", 999).serve().await;
    let fields = json!({ "kind": "tcp", "host": secure, "use_tls": true, "ca_certificate": authority.pem(), "send": "x", "expect": "200" });
    assert_eq!(bench.verdict(fields).await, "up");
}

#[tokio::test]
async fn a_nul_byte_in_a_reply_is_stored_as_evidence() {
    let mut bench = Bench::new().await;
    let host = script(&[("", "-ERR\0busy")]).await;
    bench.add(json!({ "kind": "tcp", "host": host, "expect": "\0OK", "failure_threshold": 1 })).await;
    bench.world.step().await;
    let incident = bench.ana.list("/incidents").await.remove(0);
    assert_eq!(incident.text("cause"), format!("{host}: The connection closed before \" OK\" arrived"));
    assert_eq!(incident["evidence"]["excerpt"], "-ERR busy");
}

#[tokio::test]
async fn ping_is_answered_where_the_system_allows_it_and_is_otherwise_no_outage() {
    let bench = Bench::new().await;
    let opens = |kind| {
        let program = format!("from socket import *; socket(AF_INET, {kind}, IPPROTO_ICMP)");
        Command::new("/usr/bin/python3").args(["-c", &program]).output().unwrap().status.success()
    };
    let refusal = "no data: This machine does not let Belfry send pings. On Linux, add its group to net.ipv4.ping_group_range.";
    let expected = if opens("SOCK_DGRAM") || opens("SOCK_RAW") { "up" } else { refusal };
    for host in ["127.0.0.1", "::1", "localhost"] {
        assert_eq!(bench.verdict(json!({ "kind": "ping", "host": host })).await, expected, "{host}");
    }
}

#[tokio::test]
async fn a_websocket_is_opened_and_talked_to() {
    let (bench, (_peer, address)) = (Bench::new().await, python_peer("websocket", None).await);
    let socket = json!({ "kind": "websocket", "url": format!("ws://{address}") });
    let private = format!("ws://{address}/private");
    for (more, verdict) in [
        (json!({}), "up"),
        (json!({ "send": "héllo", "expect": "HÉLLO" }), "up"),
        (json!({ "send": "bye", "expect": "BYE" }), "The socket closed before \"BYE\" arrived"),
        (json!({ "expect": "news", "timeout_seconds": 3 }), "\"news\" did not arrive within 3 s"),
        (json!({ "url": private }), "HTTP 401 Unauthorized, expected a WebSocket"),
        (json!({ "url": private, "bearer_token": "s3cret" }), "up"),
        (json!({ "url": bench.target.url }), "HTTP 200 OK, expected a WebSocket"),
    ] {
        assert_eq!(bench.verdict(and(&socket, more)).await, verdict);
    }
}

#[tokio::test]
async fn grpc_health_is_asked_for_the_server_or_one_service() {
    let (bench, authority) = (Bench::new().await, Authority::new());
    let identity = authority.issue("127.0.0.1", 999);
    let (_plain, plain) = python_peer("grpc", None).await;
    let (_secure, secure) = python_peer("grpc", Some(identity.pem() + &identity.key.serialize_pem())).await;
    let over_tls =
        json!({ "kind": "grpc", "host": secure, "use_tls": true, "ca_certificate": authority.pem() });
    for server in [json!({ "kind": "grpc", "host": plain }), over_tls] {
        for (service, verdict) in [
            ("", "up"),
            ("shop.Orders", "up"),
            ("shop.Billing", "The service says that it is not serving"),
            ("shop.Other", "The server knows no such service"),
        ] {
            assert_eq!(bench.verdict(and(&server, json!({ "grpc_service": service }))).await, verdict);
        }
    }
    let old = script(&[("PRI", "HTTP/1.1 400 Bad Request\r\n\r\n")]).await;
    assert!(bench.verdict(json!({ "kind": "grpc", "host": old })).await.starts_with("No gRPC answer"));

    // The same server shows that an HTTP check speaks HTTP/2 where there is nothing else.
    let call = json!({ "url": format!("https://{secure}/none"), "method": "POST", "ca_certificate": authority.pem(),
        "headers": { "Content-Type": "application/grpc", "TE": "trailers" } });
    assert_eq!(bench.verdict(call).await, "up");
}
