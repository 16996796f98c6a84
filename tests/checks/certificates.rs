//! What checks make of certificates, and the warnings before one ends.

use std::process::Command;

use super::{
    Bench, Script, and,
    authority::{Authority, Identity},
};
use crate::harness::*;

const MONTHS: i64 = 24 * 90;
const HERE: &str = "127.0.0.1";

#[tokio::test]
async fn each_fault_of_a_certificate_is_named() {
    let (bench, authority) = (Bench::new().await, Authority::new());
    let (mut alone, own) = (authority.issue(HERE, MONTHS), Identity::self_signed(HERE, MONTHS));
    alone.chain.pop();
    for (identity, trusted, verdict) in [
        (&authority.issue(HERE, MONTHS), authority.pem(), "up"),
        (&own, own.pem(), "up"),
        (&authority.issue(HERE, -2), authority.pem(), "The certificate expired 2 h ago"),
        (
            &authority.issue("shop.test", MONTHS),
            authority.pem(),
            "The certificate is not for 127.0.0.1 but for shop.test",
        ),
        (
            &alone,
            authority.pem(),
            "The certificate chain is incomplete: the server does not send the certificate of Middle, which is no trusted root",
        ),
        (
            &authority.issue(HERE, MONTHS),
            own.pem(),
            "The certificate is not trusted: its chain, from Middle, reaches no trusted root",
        ),
        (&own, authority.pem(), "The certificate is self-signed, so it is not trusted"),
    ] {
        let address = identity.serve().await;
        for fields in [
            json!({ "url": format!("https://{address}"), "keyword": "ok" }),
            json!({ "kind": "tls", "host": address }),
        ] {
            assert_eq!(bench.verdict(and(&fields, json!({ "ca_certificate": trusted }))).await, verdict);
            assert_eq!(bench.verdict(and(&fields, json!({ "ignore_tls_errors": true }))).await, "up");
        }
    }
}

#[tokio::test]
async fn a_client_certificate_is_shown_to_its_own_site_only() {
    let (bench, authority) = (Bench::new().await, Authority::new());
    let (server, client) = (authority.issue(HERE, MONTHS), authority.issue("client", 90_000));
    let guarded = server.serve_with(&[], Some(&authority), "HTTP/1.0 200 OK\r\n\r\n".into()).await;
    let plain = json!({ "url": format!("https://{guarded}"), "ca_certificate": authority.pem() });
    let known =
        and(&plain, json!({ "client_certificate": client.pem(), "client_key": client.key.serialize_pem() }));
    assert_eq!(bench.verdict(plain).await, "The server requires a client certificate");
    assert_eq!(bench.verdict(known.clone()).await, "up");
    assert!(!bench.add(known.clone()).await.to_string().contains("PRIVATE KEY"));

    bench.target.answer(move |_| axum::response::Redirect::to(&format!("https://{guarded}")));
    assert_eq!(
        bench.verdict(and(&known, json!({ "url": bench.target.url }))).await,
        "The server requires a client certificate"
    );
    let mismatched = and(&known, json!({ "client_key": server.key.serialize_pem() }));
    bench.ana.post("/monitors/try", mismatched).await.blames("client_key");
}

#[tokio::test]
async fn each_phase_of_a_request_is_timed() {
    let (bench, authority) = (Bench::new().await, Authority::new());
    let port = authority.issue("localhost", MONTHS).serve().await.port();
    let fields = json!({ "url": format!("https://localhost:{port}"), "ca_certificate": authority.pem() });
    let tried = bench.ana.post("/monitors/try", fields).await.is(200);
    let phases = tried["result"]["timings"].as_object().unwrap().values().map(|ms| ms.as_i64().unwrap());
    assert_eq!(phases.len(), 4);
    assert!(phases.sum::<i64>() <= tried["result"]["response_time_ms"].as_i64().unwrap());
    assert_eq!(tried["evidence"]["address"], HERE);
    assert_eq!(
        tried["expiry"],
        json!({ "kind": "certificate", "name": "localhost", "expires_at": "2026-06-08T12:00:00Z" })
    );
}

#[tokio::test]
async fn a_certificate_is_reached_through_starttls() {
    let (bench, authority) = (Bench::new().await, Authority::new());
    let (identity, folder, smtp) = (authority.issue(HERE, -3), tempfile::tempdir().unwrap(), spare_address());
    std::fs::write(folder.path().join("both"), identity.pem() + &identity.key.serialize_pem()).unwrap();
    let arguments = format!("-m aiosmtpd -n -l {smtp} --tlscert both --tlskey both");
    let _peer = Peer::start(
        Command::new("/usr/bin/python3").args(arguments.split(' ')).current_dir(&folder),
        &[smtp],
    )
    .await;
    let mut servers = vec![("smtp", smtp)];
    let scripts: [(&str, Script); 4] = [
        ("imap", &[("", "* OK ready\r\n"), ("a STARTTLS", "* CAPABILITY IMAP4rev1\r\na OK go on\r\n")]),
        ("pop3", &[("", "+OK ready\r\n"), ("STLS", "+OK\r\n")]),
        ("ftp", &[("", "220-Welcome\r\n to this server\r\n220 ready\r\n"), ("AUTH TLS", "234 go on\r\n")]),
        ("postgres", &[("\0\0\0\x08\x04", "S")]),
    ];
    for (protocol, script) in scripts {
        servers.push((protocol, identity.serve_with(script, None, String::new()).await));
    }
    for (protocol, address) in servers {
        let verdict = bench.verdict(json!({ "kind": "tls", "host": address, "starttls": protocol })).await;
        assert_eq!(verdict, "The certificate expired 3 h ago", "{protocol}");
    }
    let unwilling =
        super::script(&[("", "220 hi\r\n"), ("EHLO", "250 ok\r\n"), ("STARTTLS", "454 Not now\r\n")]).await;
    let verdict = bench.verdict(json!({ "kind": "tls", "host": unwilling, "starttls": "smtp" })).await;
    assert_eq!(verdict, "The server does not start TLS. It says: 454 Not now");
}

#[tokio::test]
async fn warnings_come_once_at_30_14_7_and_1_days_and_page_nobody() {
    let (mut bench, authority) = (Bench::new().await, Authority::new());
    let address = authority.issue(HERE, 24 * 32).serve().await;
    let hook = Target::start().await;
    bench.ana.create("/channels", json!({ "kind": "webhook", "name": "Hook", "url": hook.url })).await;
    let trusting = json!({ "ca_certificate": authority.pem() });
    bench.add(and(&trusting, json!({ "kind": "tls", "host": address }))).await;
    bench.add(and(&trusting, json!({ "url": format!("https://{address}") }))).await;
    let mut told = Vec::new();
    for day in 0..32 {
        told.extend(bench.subjects().await.into_iter().map(|subject| format!("{day}: {subject}")));
        if day == 20 {
            bench.world.restart(&mut [&mut bench.ana]).await;
            bench.world.step().await;
        }
        bench.world.skip(DAY);
    }
    let expected = [(2, "30 days"), (18, "14 days"), (25, "7 days"), (31, "1 d")];
    assert_eq!(
        told,
        expected.map(|(day, left)| format!("{day}: The certificate of 127.0.0.1 expires in {left}"))
    );
    assert_eq!(
        Vec::from_iter(hook.seen().iter().map(|seen| seen.json()["type"].clone())),
        ["monitor.expiring"; 4]
    );
    assert!(bench.ana.list("/incidents").await.is_empty());
}

#[tokio::test]
async fn a_host_that_only_redirects_and_one_whose_errors_are_ignored_are_warned_about() {
    let (mut bench, authority) = (Bench::new().await, Authority::new());
    let last = authority.issue(HERE, MONTHS).serve().await;
    let redirect = format!("HTTP/1.0 301 Moved\r\nLocation: https://{last}/\r\n\r\n");
    let first = authority.issue("localhost", 24 * 3).serve_with(&[], None, redirect).await.port();
    let redirected = bench
        .add(json!({ "url": format!("https://localhost:{first}"), "ca_certificate": authority.pem() }))
        .await;
    assert_eq!(bench.subjects().await, ["The certificate of localhost expires in 3 days"]);

    let untrusted = Identity::self_signed("other.test", 24 * 5).serve().await;
    let fields = json!({ "url": format!("https://{untrusted}"), "ignore_tls_errors": true, "warn_before_expiry": false });
    let ignoring = bench.add(fields).await;
    assert!(bench.subjects().await.is_empty());
    bench.ana.edit("/monitors", &ignoring, json!({ "warn_before_expiry": true })).await;
    assert_eq!(bench.subjects().await, ["The certificate of 127.0.0.1 expires in 5 days"]);
    assert_eq!([bench.status(&redirected).await, bench.status(&ignoring).await], ["up", "up"]);
}
