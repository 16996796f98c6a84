//! Names, against dnsmasq: the DNS check, address families, and the policy on every kind.

use std::{net::SocketAddr, process::Command};

use tokio::net::{TcpSocket, TcpStream, UdpSocket};

use super::{Bench, and};
use crate::harness::*;

const ZONE: &str = "--local=/test/ --host-record=xn--mnchen-3ya.test,127.0.0.1 --host-record=six.test,::1 \
    --host-record=both.test,127.0.0.1,::1 --host-record=mute.test,127.0.0.1 --cname=www.both.test,both.test \
    --mx-host=shop.test,Mail.shop.test,10 --txt-record=_dmarc.shop.test,v=DMARC1 \
    --srv-host=_db._tcp.shop.test,both.test,5432 --host-record=one.test,198.51.100.9";

/// It knows only `zone`, and asks nobody else.
pub async fn dnsmasq(address: SocketAddr, zone: &str) -> Peer {
    let closed = "--no-daemon --conf-file=/dev/null --no-resolv --no-hosts --bind-interfaces";
    let arguments = format!("{closed} --listen-address={} --port={} {zone}", address.ip(), address.port());
    Peer::start(Command::new("/usr/sbin/dnsmasq").args(arguments.split(' ')), &[address]).await
}

struct Dnsmasq {
    address: SocketAddr,
    _peer: Peer,
    deaf: std::net::UdpSocket,
}

impl Dnsmasq {
    /// Questions about mute.test that it cannot answer itself, such as for AAAA, get no answer.
    async fn start() -> Self {
        let (address, deaf) = (spare_address(), std::net::UdpSocket::bind("127.0.0.1:0").unwrap());
        let mute = format!("--server=/mute.test/127.0.0.1#{}", deaf.local_addr().unwrap().port());
        let _peer = dnsmasq(address, &format!("{mute} {ZONE}")).await;
        Self { address, _peer, deaf }
    }

    async fn bench(&self, more: &[(&str, &str)]) -> Bench {
        Bench::on(World::with(&[&[("BELFRY_DNS_SERVERS", &*self.address.to_string())], more].concat()).await)
            .await
    }
}

#[tokio::test]
async fn records_are_looked_up_and_compared_as_people_write_them() {
    let dns = Dnsmasq::start().await;
    let bench = dns.bench(&[]).await;
    for (host, kind, expect, verdict) in [
        ("both.test", "A", "", "up"),
        ("www.both.test", "A", "127.0.0.1", "up"),
        ("both.test", "A", "127.0.0.2", "A of both.test is 127.0.0.1, expected 127.0.0.2"),
        ("both.test", "AAAA", "0:0::0001", "up"),
        ("www.both.test", "CNAME", "Both.test", "up"),
        ("shop.test", "MX", "mail.shop.test", "up"),
        ("shop.test", "MX", "10 mail.shop.test.", "up"),
        (
            "shop.test",
            "MX",
            "20 mail.shop.test",
            "MX of shop.test is 10 mail.shop.test., expected 20 mail.shop.test",
        ),
        ("_dmarc.shop.test", "TXT", "v=DMARC1", "up"),
        ("_db._tcp.shop.test", "SRV", "both.test", "up"),
        ("198.51.100.9", "PTR", "one.test", "up"),
        ("six.test", "A", "", "The name six.test has no A record"),
        ("köln.test", "A", "", "The name köln.test does not exist in DNS"),
        ("outside.example", "A", "", "The name server answers \"Query Refused\" for outside.example"),
    ] {
        let fields = json!({ "kind": "dns", "host": host, "record_type": kind, "expect": expect });
        assert_eq!(bench.verdict(fields.clone()).await, verdict);
        assert_eq!(bench.verdict(and(&fields, json!({ "resolver": dns.address }))).await, verdict);
    }
    let deaf = json!({ "kind": "dns", "host": "both.test", "resolver": dns.deaf.local_addr().unwrap(), "timeout_seconds": 1 });
    assert_eq!(bench.verdict(deaf).await, "The name server did not answer within 1 s");
}

#[tokio::test]
async fn an_international_name_is_looked_up_in_punycode_and_shown_in_unicode() {
    let dns = Dnsmasq::start().await;
    let bench = dns.bench(&[]).await;
    let url = bench.target.url.replace("127.0.0.1", "München.test");
    assert_eq!(bench.verdict(json!({ "url": url })).await, "up");
    assert!(bench.target.seen()[0].header("host").starts_with("xn--mnchen-3ya.test:"));
    assert_eq!(bench.add(json!({ "url": url })).await.text("target"), url.to_lowercase() + "/");
    let tcp = bench.add(json!({ "kind": "tcp", "host": "münchen.test:81" })).await;
    assert_eq!([tcp.text("host"), tcp.text("name")], ["münchen.test", "münchen.test:81"]);
}

#[tokio::test]
async fn either_family_will_do_unless_one_is_pinned() {
    let dns = Dnsmasq::start().await;
    let (bench, six) = (dns.bench(&[]).await, Target::on("::1").await);
    let verdict = async |url: &str, name: &str, version: &str| {
        let url = url.replace("127.0.0.1", name).replace("[::1]", name);
        let timeout = if version == "ipv6" && name != "six.test" { 2 } else { 30 };
        bench.verdict(json!({ "url": url, "ip_version": version, "timeout_seconds": timeout })).await
    };
    assert_eq!(verdict(&six.url, "six.test", "any").await, "up");
    assert_eq!(verdict(&six.url, "six.test", "ipv6").await, "up");
    assert_eq!(verdict(&six.url, "six.test", "ipv4").await, "The name six.test has no IPv4 address in DNS");
    assert_eq!(verdict(&bench.target.url, "mute.test", "any").await, "up");
    assert_eq!(
        verdict(&bench.target.url, "mute.test", "ipv6").await,
        "No answer from DNS for mute.test within 2 s"
    );

    // A listener whose queue is full lets further attempts go unanswered.
    for (alive, dead, version) in [("127.0.0.1", "::1", "ipv4"), ("::1", "127.0.0.1", "ipv6")] {
        let port = spare_address().port();
        let (target, silent) =
            (Target::at((alive, port)).await, SocketAddr::new(dead.parse().unwrap(), port));
        let socket = if silent.is_ipv4() { TcpSocket::new_v4() } else { TcpSocket::new_v6() }.unwrap();
        socket.bind(silent).unwrap();
        let _full = (socket.listen(0).unwrap(), TcpStream::connect(silent).await.unwrap());
        assert_eq!(verdict(&target.url, "both.test", "any").await, "up");
        if version == "ipv4" {
            assert_eq!(verdict(&target.url, "both.test", "ipv4").await, "up");
            assert_eq!(verdict(&target.url, "both.test", "ipv6").await, "No connection within 2 s");
        }
    }
}

#[tokio::test]
async fn hosted_mode_keeps_every_kind_from_private_addresses() {
    let dns = Dnsmasq::start().await;
    let bench = dns.bench(&[("BELFRY_MODE", "hosted")]).await;
    let own = bench.target.url.trim_start_matches("http://");
    for (fields, field) in [
        (json!({ "kind": "tcp" }), "host"),
        (json!({ "kind": "tls" }), "host"),
        (json!({ "kind": "ping" }), "host"),
        (json!({ "kind": "grpc" }), "host"),
        (json!({ "kind": "websocket" }), "url"),
        (json!({ "kind": "statuspage" }), "url"),
        (json!({ "kind": "dns", "host": "both.test" }), "resolver"),
        (json!({ "kind": "domain", "host": "shop.test" }), "url"),
    ] {
        bench.ana.post("/monitors/try", and(&fields, json!({ field: own }))).await.blames(field);
        let verdict =
            bench.verdict(and(&fields, json!({ field: own.replace("127.0.0.1", "both.test") }))).await;
        assert!(verdict.contains("This server reaches public addresses only"), "{fields}: {verdict}");
    }
    assert!(bench.target.seen().is_empty());
}

#[tokio::test]
async fn a_slow_ipv4_answer_is_waited_for() {
    let (dns, front) =
        (Dnsmasq::start().await, std::sync::Arc::new(UdpSocket::bind("127.0.0.1:0").await.unwrap()));
    let bench =
        Bench::on(World::with(&[("BELFRY_DNS_SERVERS", &front.local_addr().unwrap().to_string())]).await)
            .await;
    tokio::spawn(async move {
        loop {
            let (mut message, front) = (Vec::with_capacity(1500), front.clone());
            let asker = front.recv_buf_from(&mut message).await.unwrap().1;
            tokio::spawn(async move {
                if message.windows(9).any(|part| part == b"test\0\0\x01\0\x01") {
                    tokio::time::sleep(std::time::Duration::from_millis(250)).await;
                }
                let back = UdpSocket::bind("127.0.0.1:0").await?;
                back.send_to(&std::mem::replace(&mut message, Vec::with_capacity(1500)), dns.address).await?;
                back.recv_buf(&mut message).await?;
                front.send_to(&message, asker).await
            });
        }
    });
    assert_eq!(
        bench.verdict(json!({ "url": bench.target.url.replace("127.0.0.1", "both.test") })).await,
        "up"
    );
}
