//! Real `belfry probe` processes and a real server, on the real clock.

use std::{
    collections::HashSet,
    process::{Child, Stdio},
};

use crate::harness::*;

/// Its own name server leads `shop.test` to its own target, so that each can see something else.
struct Place {
    probe: Value,
    target: Target,
    dns: String,
    process: Option<Child>,
    _dns: Peer,
}

impl Place {
    async fn new(ana: &Client, name: &str, address: (&str, u16)) -> Self {
        let dns = spare_address();
        let _dns =
            super::names::dnsmasq(dns, &format!("--local=/test/ --host-record=shop.test,{}", address.0))
                .await;
        let probe = ana.create("/probes", json!({ "name": name })).await;
        Self { probe, target: Target::at(address).await, dns: dns.to_string(), process: None, _dns }
    }

    fn start(&mut self, server: &Process, url: &str) {
        let mut command = server.command(&["probe"]);
        command.env_clear().stderr(Stdio::null());
        command.envs([
            ("BELFRY_URL", url),
            ("BELFRY_TOKEN", self.probe.text("token")),
            ("BELFRY_DNS_SERVERS", &self.dns),
        ]);
        self.process = Some(command.spawn().unwrap());
    }

    fn kill(&mut self) {
        if let Some(mut process) = self.process.take() {
            let _ = (process.kill(), process.wait());
        }
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        self.kill();
    }
}

#[tokio::test]
async fn three_probes_page_only_together_and_count_nothing_twice() {
    let mut server = Process::new(&[]).await;
    let ana = server.start("serve").await.register("ana").await;
    let (port, mut places) = (spare_address().port(), Vec::new());
    for (name, address) in [("Paris", "127.0.0.2"), ("Tokyo", "127.0.0.3"), ("Ohio", "127.0.0.4")] {
        let mut place = Place::new(&ana, name, (address, port)).await;
        place.start(&server, &ana.base);
        places.push(place);
    }
    eventually("the probes", async || {
        (ana.column("/probes", "status").await == json!(["online", "online", "online"])).then_some(())
    })
    .await;
    let ids = Vec::from_iter(places.iter().map(|place| place.probe.id().to_owned()));
    let fields = json!({ "url": format!("http://shop.test:{port}"), "locations": ids, "interval_seconds": 86_400, "failure_threshold": 2 });
    assert_eq!(ana.post("/monitors/try", fields.clone()).await.is(200)["result"]["location"], ids[0]);
    let monitor = ana
        .create("/monitors", super::and(&fields, json!({ "service_id": ana.service("Shop").await.id() })))
        .await;
    let about = |what: &str| format!("/monitors/{}/{what}", monitor.id());
    let until = async |field: &str, wanted: Value| {
        eventually(field, async || (ana.column(&about("locations"), field).await == wanted).then_some(()))
            .await
    };
    let check_now = async || ana.act("/monitors", &monitor, "check", json!({})).await.is(200);
    let mail = || {
        Vec::from_iter(
            Letter::take_from(&server.folder.path().join("mail")).into_iter().map(|letter| letter.subject),
        )
    };
    until("status", json!(["up", "up", "up"])).await;

    // The interval is a day, so the others look only because they are asked to.
    places[0].target.status(500);
    assert_eq!(check_now().await["status"], "down");
    until("consecutive_failures", json!([2, 0, 0])).await;
    assert!(places[1..].iter().all(|place| place.target.seen().len() >= 2));
    assert!(ana.list("/incidents").await.is_empty() && mail().is_empty());

    places[0].target.status(200);
    check_now().await;
    places[..2].iter().for_each(|place| place.target.status(500));
    check_now().await;
    assert_eq!(eventually("the page", async || mail().pop()).await, "[Critical] Shop is down");

    places[1].kill();
    places[1].start(&server, &ana.base);
    ana.edit("/monitors", &monitor, json!({ "interval_seconds": 1 })).await;
    let seen = places[1].target.seen().len();
    eventually("Tokyo's return", async || (places[1].target.seen().len() > seen + 1).then_some(())).await;

    // What they find while the server is gone is kept, and arrives afterwards.
    server.end("KILL").await;
    let (lost_at, seen) = (belfry::embed::Clock::system().now(), places[2].target.seen().len());
    eventually("checks without a server", async || (places[2].target.seen().len() > seen + 2).then_some(()))
        .await;
    let back_at = belfry::embed::Clock::system().now();
    server.start("serve").await;
    let is_buffered = |result: &Value| {
        result["location"] == ids[2] && (lost_at..back_at).contains(&time(result.text("checked_at")))
    };
    eventually("buffered results", async || {
        ana.list(&about("results")).await.iter().any(is_buffered).then_some(())
    })
    .await;
    places.iter().for_each(|place| place.target.status(200));
    eventually("the recovery", async || ana.list("/incidents?state=open").await.is_empty().then_some(()))
        .await;

    let results = ana.list(&about("results")).await;
    let distinct: HashSet<_> =
        results.iter().map(|result| (result.text("location"), result.text("checked_at"))).collect();
    assert_eq!(distinct.len(), results.len());
    for place in &places {
        assert!(
            results.iter().filter(|result| result["location"] == place.probe["id"]).count()
                <= place.target.seen().len()
        );
    }
    assert_eq!(ana.list("/incidents").await.len(), 1);

    ana.act("/probes", &places[2].probe, "replace-token", json!({})).await.is(200);
    let ended = eventually("the revoked probe to end", async || {
        places[2].process.as_mut().unwrap().try_wait().unwrap()
    })
    .await;
    assert_eq!(ended.code(), Some(1));
}

#[tokio::test]
async fn a_probe_without_its_settings_says_which_is_missing() {
    assert!(Process::new(&[]).await.refusal(&["probe"]).contains("BELFRY_URL: set it"));
    let wrong = Process::new(&[("BELFRY_URL", "http://127.0.0.1:1"), ("BELFRY_TOKEN", "an-api-key")]).await;
    assert!(wrong.refusal(&["probe"]).contains("BELFRY_TOKEN: start it with belfry_probe_"));
}
