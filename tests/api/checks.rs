//! What one HTTP check makes of a reply, and where it may go.

use std::{io::Write, process::Command};

use axum::{
    body::Body,
    http::StatusCode,
    response::{IntoResponse, Redirect},
};
use tokio::io::{AsyncReadExt, AsyncWriteExt};

use crate::harness::*;

struct Bench {
    _world: World,
    ana: Client,
    service: Value,
    target: Target,
}

impl Bench {
    async fn new() -> Self {
        Self::on(World::new().await).await
    }

    async fn on(world: World) -> Self {
        let ana = world.owner("ana").await;
        Self { service: ana.service("Shop").await, target: Target::start().await, ana, _world: world }
    }

    /// "up", or why it is down.
    async fn verdict(&self, fields: Value) -> String {
        let monitor = self.ana.monitor(&self.service, &self.target, fields).await;
        let result = self.ana.act("/monitors", &monitor, "check", json!({})).await.is(200);
        assert_eq!(self.ana.reload("/monitors", &monitor).await["last_check"], result);
        assert_eq!(result["status"] == "up", result["error_message"].is_null());
        self.ana.remove("/monitors", &monitor).await;
        result["error_message"].as_str().unwrap_or("up").to_owned()
    }
}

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
        "The reply is not TLS. Should the URL start with http://?"
    );

    drop(closed);
    let folder = tempfile::tempdir().unwrap();
    let openssl = |arguments: &str| {
        let mut command = Command::new("openssl");
        command.args(arguments.split(' ')).current_dir(&folder).stdout(std::process::Stdio::null());
        command
    };
    let request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=shop.test -addext basicConstraints=CA:FALSE -keyout key -out cert";
    assert!(openssl(request).output().unwrap().status.success());
    let mut server = openssl(&format!("s_server -www -naccept 2 -key key -cert cert -accept {address}"))
        .stderr(std::process::Stdio::null())
        .spawn()
        .unwrap();
    eventually("openssl", async || tokio::net::TcpStream::connect(&address).await.ok()).await;
    let verdict = bench.verdict(json!({ "url": format!("https://{address}") })).await;
    server.kill().and(server.wait()).unwrap();
    assert_eq!(verdict, "The certificate is not trusted: its chain is incomplete or its issuer unknown");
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
