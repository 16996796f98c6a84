//! What one HTTP check makes of a reply, and where it may go.

use std::io::Write;

use axum::{
    body::Body,
    http::StatusCode,
    response::{IntoResponse, Redirect},
};
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use super::Bench;
use crate::harness::*;

#[tokio::test]
async fn the_status_must_be_the_expected_one_or_else_any_2xx() {
    let bench = Bench::new().await;
    bench.target.status(202);
    assert_eq!(bench.verdict(json!({})).await, "up");
    assert_eq!(bench.verdict(json!({ "expected_status": 200 })).await, "HTTP 202 Accepted, expected 200");
    bench.target.status(401);
    assert_eq!(bench.verdict(json!({})).await, "HTTP 401 Unauthorized, expected 2xx");
    assert_eq!(bench.verdict(json!({ "expected_status": 401 })).await, "up");
}

#[tokio::test]
async fn a_keyword_is_found_in_any_charset_and_compression() {
    let bench = Bench::new().await;
    assert_eq!(bench.verdict(json!({ "keyword": "中文\u{0}" })).await, "\"中文 \" is not in the reply");
    let text = b"\0\xD6\xD0\xCE\xC4";
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    let mut brotli = brotli::CompressorWriter::new(Vec::new(), 4096, 5, 20);
    gzip.write_all(text).and(brotli.write_all(text)).unwrap();
    let zstd = zstd::encode_all(&text[..], 1).unwrap();
    for (coding, body) in [
        ("identity", text.to_vec()),
        ("gzip", gzip.finish().unwrap()),
        ("br", brotli.into_inner()),
        ("zstd", zstd),
    ] {
        bench.target.answer(move |_| {
            ([("content-type", "text/html; charset=gb2312"), ("content-encoding", coding)], body.clone())
        });
        assert_eq!(bench.verdict(json!({ "keyword": "中文" })).await, "up", "{coding}");
    }
}

#[tokio::test]
async fn an_empty_body_labelled_gzip_is_up() {
    let bench = Bench::new().await;
    bench.target.answer(|seen| {
        (
            if seen.method == "HEAD" { StatusCode::OK } else { StatusCode::NO_CONTENT },
            [("content-encoding", "gzip")],
        )
    });
    assert_eq!(bench.verdict(json!({})).await, "up");
    assert_eq!(bench.verdict(json!({ "method": "HEAD" })).await, "up");
}

#[tokio::test]
async fn an_endless_body_is_read_only_as_far_as_needed() {
    let bench = Bench::new().await;
    bench.target.answer(|_| {
        Body::from_stream(futures_util::stream::repeat_with(|| Ok::<_, String>(vec![b'x'; 65_536])))
    });
    assert_eq!(bench.verdict(json!({})).await, "up");
    assert_eq!(
        bench.verdict(json!({ "keyword": "y" })).await,
        "\"y\" is not in the first 2 MiB of the reply"
    );
}

#[tokio::test]
async fn one_deadline_covers_the_reply_and_its_body() {
    let bench = Bench::new().await;
    bench.target.hang();
    assert_eq!(bench.verdict(json!({ "timeout_seconds": 1 })).await, "No reply within 1 s");
    bench.target.answer(|_| Body::from_stream(futures_util::stream::pending::<Result<Vec<u8>, String>>()));
    assert_eq!(
        bench.verdict(json!({ "timeout_seconds": 2, "keyword": "ok" })).await,
        "The reply did not finish within 2 s"
    );
}

#[tokio::test]
async fn a_site_that_is_picky_about_its_clients_is_up() {
    let bench = Bench::new().await;
    let listener = tokio::net::TcpListener::bind("127.0.0.1:0").await.unwrap();
    let url = format!("http://{}", listener.local_addr().unwrap());
    tokio::spawn(async move {
        let (mut socket, _) = listener.accept().await.unwrap();
        let mut request = [0; 2048];
        let length = socket.read(&mut request).await.unwrap();
        let request = String::from_utf8_lossy(&request[..length]);
        let browser = ["\r\nHost: ", "\r\nUser-Agent: Mozilla/5.0", "\r\nAccept: ", "\r\nAccept-Language: "]
            .iter()
            .all(|line| request.contains(line));
        let reply = format!(
            "HTTP/1.1 {} OK\r\nOdd header\r\nServer : old\r\nContent-Length: 0\r\n\r\n",
            if browser { 200 } else { 403 }
        );
        socket.write_all(reply.as_bytes()).await.unwrap();
    });
    assert_eq!(bench.verdict(json!({ "url": url })).await, "up");
}

#[tokio::test]
async fn redirects_are_followed_but_credentials_stay_with_their_site() {
    let bench = Bench::new().await;
    let other = Target::start().await;
    let elsewhere = other.url.clone();
    bench.target.answer(move |seen| {
        if seen.path == "/" { Redirect::temporary("/next") } else { Redirect::to(&elsewhere) }
    });
    assert_eq!(
        bench.verdict(json!({ "method": "POST", "body": "a=1", "headers": { "X-Token": "s3cret" } })).await,
        "up"
    );
    let (same_site, other_site) = (bench.target.seen().remove(1), other.seen().remove(0));
    assert_eq!((same_site.header("x-token"), same_site.body.as_str()), ("s3cret", "a=1"));
    assert_eq!(
        (other_site.header("x-token"), other_site.method.as_str(), other_site.body.as_str()),
        ("", "GET", "")
    );

    assert_eq!(bench.verdict(json!({ "expected_status": 307 })).await, "up");
    let elsewhere = other.url.clone();
    bench.target.answer(move |_| Redirect::temporary(&elsewhere));
    assert!(bench.verdict(json!({ "method": "POST", "body": "a=1" })).await.contains("Use the final URL"));
    assert!(other.seen().iter().all(|seen| seen.body.is_empty()));
    bench.target.answer(|_| Redirect::to("/"));
    assert_eq!(bench.verdict(json!({})).await, "More than 10 redirects");
}

#[tokio::test]
async fn connection_and_tls_failures_are_told_in_plain_words() {
    let bench = Bench::new().await;
    // Bound but not listening: it refuses, and no other test can take the port.
    let closed = tokio::net::TcpSocket::new_v4().unwrap();
    closed.bind("127.0.0.1:0".parse().unwrap()).unwrap();
    let address = closed.local_addr().unwrap().to_string();
    assert_eq!(
        bench.verdict(json!({ "url": format!("{address}/?token=s3cret") })).await,
        "Connection refused"
    );
    assert_eq!(
        bench.verdict(json!({ "url": bench.target.url.replace("http", "https") })).await,
        "The reply is not TLS. Is this a port without encryption?"
    );
    let garbage = super::script(&[("GET", "SSH-2.0-Server\r\n\r\n")]).await;
    assert_eq!(bench.verdict(json!({ "url": garbage.to_string() })).await, "The reply is not HTTP");
}

#[tokio::test]
async fn hosted_mode_reaches_no_private_address_by_literal_name_or_redirect() {
    let world = World::with(&[("BELFRY_MODE", "hosted"), ("BELFRY_ALLOW_TARGETS", "127.0.0.2")]).await;
    let bench = Bench::on(world).await;
    let (private, allowed) = (&bench.target, Target::on("127.0.0.2").await);
    let refusal = "This server reaches public addresses only";
    for host in ["127.0.0.1", "2130706433", "0x7f.1", "[::ffff:127.0.0.1]"] {
        let url = private.url.replace("127.0.0.1", host);
        bench
            .ana
            .post("/monitors", json!({ "service_id": bench.service.id(), "url": url }))
            .await
            .blames("url");
    }
    let check = async |url: String| bench.verdict(json!({ "url": url, "interval_seconds": 300 })).await;
    assert_eq!(check(private.url.replace("127.0.0.1", "localhost")).await, refusal);
    assert_eq!(check(allowed.url.clone()).await, "up");
    let inside = private.url.clone();
    allowed.answer(move |_| Redirect::to(&inside).into_response());
    assert_eq!(check(allowed.url.clone()).await, refusal);
    assert!(private.seen().is_empty());
}

#[tokio::test]
async fn status_ranges_are_accepted_and_redirects_can_be_left_alone() {
    let bench = Bench::new().await;
    let ranges = json!({ "accepted_statuses": ["200 - 204", "4XX", "503"] });
    for (status, verdict) in [
        (204, "up"),
        (418, "up"),
        (503, "up"),
        (500, "HTTP 500 Internal Server Error, expected 200-204, 4xx, 503"),
    ] {
        bench.target.status(status);
        assert_eq!(bench.verdict(ranges.clone()).await, verdict);
    }
    bench.target.answer(|seen| {
        if seen.path == "/" { Redirect::to("/next").into_response() } else { "ok".into_response() }
    });
    assert_eq!(bench.verdict(json!({})).await, "up");
    assert_eq!(bench.verdict(json!({ "follow_redirects": false })).await, "HTTP 303 See Other, expected 2xx");
}

#[tokio::test]
async fn assertions_judge_text_patterns_headers_and_json_and_say_what_they_found() {
    let bench = Bench::new().await;
    let body =
        r#"{"db": {"state": "slow", "lag": 12.0}, "queues": [1, 2, 7], "a b": true, "version": "v1.20"}"#;
    bench.target.answer(move |_| ([("x-cache", "MISS")], body));
    for (assertion, verdict) in [
        ("body||contains|slow", "up"),
        ("body||not_contains|slow", r#""slow" is in the reply"#),
        (r"body||matches|v\d+\.\d+", "up"),
        ("body||matches|^ok$", r#"The reply does not match "^ok$""#),
        ("body||not_matches|(?i)SLOW", r#"The reply matches "(?i)SLOW""#),
        ("header|X-Cache|equals|MISS", "up"),
        ("header|x-cache|contains|HIT", r#"The header x-cache is "MISS", expected it to contain "HIT""#),
        ("header|x-other|exists|", "The header x-other is missing"),
        ("header|x-other|not_exists|", "up"),
        ("json|$.db.state|equals|ok", r#"$.db.state is "slow", expected "ok""#),
        ("json|db.state|not_equals|down", "up"),
        ("json|$.db.lag|equals|12", "up"),
        ("json|$.db.lag|less_than|5", r#"$.db.lag is "12.0", expected less than "5""#),
        ("json|$.db.state|greater_than|5", r#"$.db.state is "slow", expected more than "5""#),
        ("json|$.queues[-1]|greater_than|6", "up"),
        ("json|$.queues.length()|equals|3", "up"),
        ("json|$['a b']|equals|true", "up"),
        ("json|$.queues[3]|not_equals|1", "$.queues[3] is missing"),
        ("json|$.db|not_exists|", "$.db is present"),
        ("response_time||less_than|60000", "up"),
    ] {
        assert_eq!(bench.verdict(json!({ "assertions": [super::assertion(assertion)] })).await, verdict);
    }
    bench.target.answer(|_| "<html>");
    assert_eq!(
        bench.verdict(json!({ "assertions": [super::assertion("json|$.a|not_exists|")] })).await,
        "The reply is not JSON"
    );
}

#[tokio::test]
async fn slow_is_degraded_once_confirmed_and_opens_no_incident() {
    let mut bench = Bench::new().await;
    let monitor =
        bench.ana.monitor(&bench.service, &bench.target, json!({ "degraded_after_ms": 60_000 })).await;
    bench.world.step().await;
    bench.target.answer(|_| {
        Body::from_stream(futures_util::stream::once(async {
            tokio::time::sleep(std::time::Duration::from_millis(20)).await;
            Ok::<_, String>("ok")
        }))
    });
    bench.ana.edit("/monitors", &monitor, json!({ "degraded_after_ms": 5, "keyword": "ok" })).await;
    bench.world.step().await;
    let now = bench.ana.reload("/monitors", &monitor).await;
    assert_eq!((now.text("status"), now["last_check"].text("status")), ("up", "degraded"));
    assert!(now["last_check"].text("error_message").ends_with("ms, over 5 ms"));
    bench.world.run_for(10).await;
    assert_eq!(bench.ana.reload("/services", &bench.service).await["status"], "degraded_performance");
    assert!(bench.ana.list("/incidents").await.is_empty());
    let strict = json!({ "keyword": "ok", "assertions": [super::assertion("response_time||less_than|5")] });
    assert!(bench.verdict(strict).await.ends_with("ms, expected under 5 ms"));
}

#[tokio::test]
async fn credentials_are_sent_and_never_shown_again() {
    let bench = Bench::new().await;
    for (fields, header) in [
        (json!({ "username": "ana", "password": "s3cret é" }), "Basic YW5hOnMzY3JldCDDqQ=="),
        (json!({ "bearer_token": " s3cret " }), "Bearer s3cret"),
    ] {
        let monitor = bench.ana.monitor(&bench.service, &bench.target, fields).await;
        assert!(!monitor.to_string().contains("s3cret"));
        bench.ana.edit("/monitors", &monitor, json!({ "name": "Renamed" })).await;
        let tried = bench
            .ana
            .post(&format!("/monitors/try?monitor_id={}", monitor.id()), json!({ "method": "PUT" }))
            .await
            .is(200);
        let seen = bench.target.seen().pop().unwrap();
        assert_eq!((seen.header("authorization"), seen.method.as_str()), (header, "PUT"));
        assert_eq!(tried["result"]["status"], "up");
        let elsewhere = json!({ "url": Target::start().await.url });
        let refused = bench.ana.post(&format!("/monitors/try?monitor_id={}", monitor.id()), elsewhere).await;
        refused.blames(if header.starts_with("Basic") { "password" } else { "bearer_token" });
        let stored = bench.ana.reload("/monitors", &monitor).await;
        assert_eq!((stored.text("method"), &stored["last_check"]), ("GET", &Value::Null));
    }
}

#[tokio::test]
async fn a_reply_that_unpacks_to_far_more_is_cut_at_the_limit() {
    let bench = Bench::new().await;
    let mut gzip = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    gzip.write_all(&vec![b'x'; 3 << 20]).and(gzip.write_all(b"y")).unwrap();
    // Members can follow each other: these 300 make about a gigabyte.
    let bomb = gzip.finish().unwrap().repeat(300);
    bench.target.answer(move |_| ([("content-encoding", "gzip")], bomb.clone()));
    assert_eq!(
        bench.verdict(json!({ "keyword": "y" })).await,
        "\"y\" is not in the first 2 MiB of the reply"
    );

    let mut zstd = zstd::Encoder::new(Vec::new(), 1).unwrap();
    zstd.window_log(27).and(zstd.write_all(b"y")).unwrap();
    for (coding, greedy) in [("zstd", zstd.finish().unwrap()), ("br", vec![0x11, 0x1e, 0, 0])] {
        bench.target.answer(move |_| ([("content-encoding", coding)], greedy.clone()));
        assert_eq!(
            bench.verdict(json!({ "keyword": "y" })).await,
            format!("The reply is not the {coding} that it claims to be")
        );
    }
}

#[tokio::test]
async fn a_costly_pattern_is_given_up_and_named() {
    let bench = Bench::new().await;
    let mut random = fastrand::Rng::with_seed(1);
    let bits: String = (0..1 << 20).map(|_| random.digit(2)).collect();
    bench.target.answer(move |_| bits.clone());
    let verdict =
        bench.verdict(json!({ "assertions": [super::assertion("body||matches|1[01]{300}x")] })).await;
    assert_eq!(verdict, "The pattern \"1[01]{300}x\" is too costly to match. Simplify it");
}

#[tokio::test]
async fn a_tenant_whose_replies_fill_its_memory_gets_no_data_and_others_are_checked() {
    let bench = Bench::new().await;
    let almost_all = axum::body::Bytes::from(vec![b'x'; (2 << 20) - 1]);
    bench.target.answer(move |_| {
        let start = futures_util::stream::iter([Ok::<_, String>(almost_all.clone())]);
        Body::from_stream(futures_util::StreamExt::chain(start, futures_util::stream::pending()))
    });
    let mut trials = tokio::task::JoinSet::new();
    for _ in 0..70 {
        let (ana, fields) =
            (bench.ana.clone(), json!({ "url": bench.target.url, "keyword": "y", "timeout_seconds": 60 }));
        trials.spawn(async move { ana.post("/monitors/try", fields).await });
    }
    let refusal = trials.join_next().await.unwrap().unwrap().fails(409, "no_data");
    assert_eq!(refusal, "Too many large replies are being read at once.");

    let (ben, large) = (bench.world.owner("ben").await, Target::start().await);
    large.answer(|_| "x".repeat(1 << 20) + "y");
    let tried = ben.post("/monitors/try", json!({ "url": large.url, "keyword": "y" })).await.is(200);
    assert_eq!(tried["result"]["status"], "up");
}
