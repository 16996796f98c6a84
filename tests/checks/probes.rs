//! The server's side of probes, on a manual clock, with the test speaking for each probe.

use belfry::embed::{Clock, Time};
use reqwest::Method;

use super::Bench;
use crate::harness::*;

pub struct Voice {
    pub probe: Value,
    pub client: Client,
}

impl Voice {
    pub async fn connect(admin: &Client, collection: &str, name: &str) -> Self {
        let probe = admin.create(collection, json!({ "name": name })).await;
        let voice = Self { client: Client::new(admin.base.clone()), probe };
        voice.upload(json!({})).await.is(204);
        voice
    }

    pub async fn upload(&self, body: Value) -> Reply {
        Reply::of(
            self.client
                .request(Method::POST, "/probe/v1/results")
                .bearer_auth(self.probe.text("token"))
                .json(&body),
        )
        .await
    }

    pub async fn send(&self, results: Vec<Value>) {
        self.upload(json!({ "results": results })).await.is(204);
    }

    /// The instruction that opens its stream.
    async fn greeting(&self) -> Value {
        let request =
            self.client.request(Method::GET, "/probe/v1/work").bearer_auth(self.probe.text("token"));
        let (mut stream, mut text) = (request.send().await.unwrap(), String::new());
        while !text.contains('\n') {
            text += std::str::from_utf8(&stream.chunk().await.unwrap().unwrap()).unwrap();
        }
        serde_json::from_str::<Value>(&text.lines().next().unwrap()[5..]).unwrap()["hello"].take()
    }
}

pub fn now(world: &World) -> Time {
    Clock::Manual(world.clock.clone()).now()
}

pub fn result(monitor: &Value, is_up: bool, ms: u32, at: Time) -> Value {
    let result = json!({ "status": if is_up { "up" } else { "down" }, "error_message": (!is_up).then_some("Connection\0refused"),
        "response_time_ms": ms, "checked_at": at, "location": "server", "timings": { "connect_ms": ms / 3, "first_byte_ms": ms / 2 } });
    json!({ "monitor": monitor.id(), "revision": 0, "finding": { "made": { "result": result } } })
}

struct Scene {
    bench: Bench,
    voices: Vec<Voice>,
    monitor: Value,
}

impl Scene {
    async fn new(names: &[&str], fields: Value) -> Self {
        let (mut bench, mut voices) = (Bench::new().await, Vec::new());
        for name in names {
            voices.push(Voice::connect(&bench.ana, "/probes", name).await);
        }
        let places = Vec::from_iter(voices.iter().map(|voice| voice.probe.id()));
        let monitor = bench.add(super::and(&fields, json!({ "name": "Web", "locations": places }))).await;
        bench.world.step().await;
        Self { bench, voices, monitor }
    }

    /// Every five seconds, each probe finds it up (+) or down (-), or says nothing.
    async fn live(&mut self, seconds: u64, findings: &str) -> String {
        for _ in 0..seconds / 5 {
            self.bench.world.skip(5);
            for (voice, finding) in
                self.voices.iter().zip(findings.chars()).filter(|(_, finding)| *finding != ' ')
            {
                voice.send(vec![result(&self.monitor, finding == '+', 9, now(&self.bench.world))]).await;
            }
            self.bench.world.step().await;
        }
        self.bench.status(&self.monitor).await
    }

    async fn places(&self) -> Value {
        self.bench.ana.column(&format!("/monitors/{}/locations", self.monitor.id()), "status").await
    }
}

#[tokio::test]
async fn an_outage_needs_a_quorum_and_names_the_places_that_see_it() {
    let mut scene = Scene::new(&["Paris", "Tokyo", "Ohio"], json!({})).await;
    assert_eq!(scene.live(60, "-++").await, "up");
    assert_eq!(scene.places().await, json!(["down", "up", "up"]));
    assert_eq!(scene.live(10, "--+").await, "up");
    assert!(scene.bench.subjects().await.is_empty());
    assert_eq!(scene.live(5, "--+").await, "down");
    let incident = scene.bench.ana.list("/incidents").await.remove(0);
    assert_eq!(incident["cause"], "Web: Connection refused (from 2 of 3 places: Paris, Tokyo)");
    assert_eq!(incident["started_at"], "2026-03-10T12:01:05Z");
    assert_eq!(scene.live(5, "-++").await, "up");
    assert!(scene.bench.ana.list("/incidents?state=open").await.is_empty());
    assert!(scene.bench.target.seen().is_empty());
}

#[tokio::test]
async fn the_first_place_to_answer_does_not_decide_alone_unless_the_quorum_is_one() {
    let mut scene = Scene::new(&["Paris", "Tokyo"], json!({ "failure_threshold": 1 })).await;
    assert_eq!(scene.live(20, "- ").await, "pending");
    assert_eq!(scene.live(5, "-+").await, "up");
    let mut scene = Scene::new(&["Paris", "Tokyo"], json!({ "failure_threshold": 1, "quorum": 1 })).await;
    assert_eq!(scene.live(10, "-+").await, "down");
}

#[tokio::test]
async fn a_silent_probe_is_reported_once_and_is_neither_an_outage_nor_a_recovery() {
    let mut scene = Scene::new(&["Paris", "Tokyo", "Ohio"], json!({})).await;
    scene.live(5, "+++").await;
    assert_eq!(scene.live(120, " ++").await, "up");
    assert_eq!(scene.bench.subjects().await, ["The probe Paris has gone silent"]);
    assert_eq!(scene.places().await, json!(["silent", "up", "up"]));
    assert_eq!(scene.live(15, "--+").await, "down");
    assert_eq!(scene.live(120, " -+").await, "down");
    assert_eq!(scene.live(5, " ++").await, "up");
    assert_eq!(scene.bench.ana.list("/incidents").await.len(), 1);
}

#[tokio::test]
async fn with_every_probe_silent_there_is_no_data_and_staff_are_told() {
    let mut scene = Scene::new(&["Paris"], json!({})).await;
    scene.live(10, "+").await;
    assert_eq!(scene.live(120, " ").await, "pending");
    let mail = scene.bench.world.mail().await;
    assert!(mail.len() == 1 && mail[0].text.contains("Not checked: Web"), "{}", mail[0].text);
    let (ana, service) = (scene.bench.ana.clone(), scene.bench.service.clone());
    assert_eq!(
        ana.reload("/monitors", &scene.monitor).await["no_data_reason"],
        "No probe that checks it is connected"
    );
    assert_eq!(ana.reload("/services", &service).await["status"], "no_data");
    ana.act("/monitors", &scene.monitor, "check", json!({})).await.fails(409, "no_data");
    assert!(ana.list("/incidents").await.is_empty());

    assert_eq!(scene.live(5, "+").await, "up");
    ana.remove("/probes", &scene.voices[0].probe).await;
    assert_eq!(scene.bench.subjects().await, ["Web is not being checked"]);
    scene.voices[0].upload(json!({})).await.fails(401, "unauthorized");
}

#[tokio::test]
async fn the_servers_own_absence_makes_no_probe_silent() {
    let mut scene = Scene::new(&["Paris"], json!({})).await;
    scene.live(5, "+").await;
    scene.bench.world.skip(HOUR);
    assert_eq!(scene.live(20, " ").await, "up");
    assert_eq!(scene.live(60, "+").await, "up");
    assert!(scene.bench.subjects().await.is_empty());
}

#[tokio::test]
async fn results_count_once_and_those_from_a_time_of_being_cut_off_are_history_only() {
    let mut scene = Scene::new(&["Paris"], json!({})).await;
    scene.live(5, "+").await;
    let (voice, monitor, world) = (&scene.voices[0], &scene.monitor, &scene.bench.world);
    world.skip(600);
    let failures = |ago: &[i64]| {
        Vec::from_iter(ago.iter().map(|ago| result(monitor, false, 9, Time(now(world).0 - ago * 1000))))
    };
    voice.send(failures(&[500, 400, 300])).await;
    voice
        .upload(json!({ "results": failures(&[20, 15, 10]), "cut_off_until": Time(now(world).0 - 5000) }))
        .await
        .is(204);
    for _ in 0..3 {
        voice.send(failures(&[10, 1, -3600])).await;
    }
    let stored = scene.bench.ana.reload("/monitors", monitor).await;
    assert_eq!((stored.text("status"), &stored["consecutive_failures"]), ("up", &json!(1)));
    let places = scene.bench.ana.column(&format!("/monitors/{}/results", monitor.id()), "location").await;
    assert_eq!(places, json!(vec![voice.probe.id(); 8]));
}

#[tokio::test]
async fn a_private_probe_serves_its_tenant_only_and_a_region_serves_all() {
    let mut hosted = Hosted::with(&[("BELFRY_ALLOW_TARGETS", "127.0.0.2")]).await;
    let (ana, ben) = (hosted.customer("ana", "team_monthly").await, hosted.verified("ben").await);
    ben.post("/probes", json!({ "name": "Office" })).await.exceeds("private_probes", "team");
    ben.post("/admin/probes", json!({ "name": "Paris" })).await.fails(403, "forbidden");
    hosted.make_operator("ben").await;
    let (office, paris) = (
        Voice::connect(&ana, "/probes", "Office").await,
        Voice::connect(&ben, "/admin/probes", "Paris").await,
    );
    assert_eq!(ben.column("/probes", "name").await, json!(["Paris"]));
    ana.delete(&format!("/probes/{}", paris.probe.id())).await.fails(403, "forbidden");
    ben.delete(&format!("/admin/probes/{}", office.probe.id())).await.fails(404, "not_found");

    let (inside, outside) = (Target::start().await, Target::on("127.0.0.2").await);
    let (shop, blog) = (ana.service("Shop").await, ben.service("Blog").await);
    let only_office = json!({ "locations": [office.probe.id()] });
    let (private, public) = (
        ana.monitor(&shop, &inside, only_office.clone()).await,
        ana.monitor(&shop, &outside, json!({})).await,
    );
    let bens = ben.monitor(&blog, &outside, json!({ "interval_seconds": 300 })).await;
    ben.patch(&format!("/monitors/{}", bens.id()), only_office).await.fails(404, "not_found");
    for places in [json!([]), json!([office.probe.id(), paris.probe.id()])] {
        ana.patch(&format!("/monitors/{}", private.id()), json!({ "locations": places })).await.blames("url");
    }

    let (to_office, to_paris) = (office.greeting().await, paris.greeting().await);
    assert_eq!((&to_office["monitors"], to_office.text("mode")), (&json!([private.id()]), "self-hosted"));
    let mut shared =
        Vec::from_iter(to_paris["monitors"].as_array().unwrap().iter().map(|id| id.as_str().unwrap()));
    shared.sort();
    assert_eq!((shared, to_paris.text("mode")), (vec![public.id(), bens.id()], "hosted"));
    office.send(vec![result(&bens, false, 9, now(&hosted))]).await;
    assert_eq!(ben.reload("/monitors", &bens).await["last_check"], Value::Null);

    hosted.run_for(60).await;
    let mail = Vec::from_iter(
        hosted.mail().await.into_iter().map(|letter| format!("{} {}", letter.to, letter.subject)),
    );
    assert_eq!(
        mail,
        [
            "ana@example.com The probe Office has gone silent",
            "ben@example.com The probe Paris has gone silent"
        ]
    );
    ana.post("/billing/cancel", json!({ "immediate": true })).await.is(200);
    office.upload(json!({})).await.exceeds("private_probes", "team");
    assert!(ana.reload("/probes", &office.probe).await["paused_reason"].is_string());
}

#[tokio::test]
async fn a_lone_place_makes_an_outage_only_from_when_it_is_alone_and_until_another_is_back() {
    let mut scene = Scene::new(&["Paris", "Tokyo"], json!({})).await;
    assert_eq!(scene.live(100, "-+").await, "up");
    assert_eq!(scene.live(60, "- ").await, "down");
    assert_eq!(scene.bench.ana.list("/incidents").await[0]["started_at"], "2026-03-10T12:02:35Z");
    assert_eq!(scene.live(5, "-+").await, "up");
}

#[tokio::test]
async fn an_outage_outlasts_the_silence_of_a_place_that_saw_it_however_many_pass() {
    let mut scene = Scene::new(&["Paris", "Tokyo", "Ohio", "Lima"], json!({})).await;
    assert_eq!(scene.live(20, "--++").await, "down");
    assert_eq!(scene.live(120, "- ++").await, "down");
    assert_eq!(scene.live(5, "-+++").await, "up");
}

#[tokio::test]
async fn after_the_servers_absence_a_place_that_always_fails_waits_for_the_others() {
    let mut scene = Scene::new(&["Paris", "Tokyo", "Ohio"], json!({})).await;
    scene.live(30, "-++").await;
    scene.bench.world.skip(HOUR);
    assert_eq!(scene.live(40, "-  ").await, "up");
    assert_eq!(scene.live(5, "-++").await, "up");
    assert!(scene.bench.ana.list("/incidents").await.is_empty());
}

#[tokio::test]
async fn a_probe_that_is_connected_but_sends_no_results_leaves_no_data() {
    let mut scene = Scene::new(&["Paris"], json!({})).await;
    scene.live(5, "+").await;
    for _ in 0..8 {
        scene.bench.world.run_for(20).await;
        scene.voices[0].send(Vec::new()).await;
    }
    assert_eq!(scene.bench.status(&scene.monitor).await, "pending");
    assert_eq!(scene.bench.subjects().await, ["Web is not being checked"]);
}

#[tokio::test]
async fn ever_new_certificates_bring_one_warning_in_twelve_hours() {
    let mut scene = Scene::new(&["Paris"], json!({})).await;
    let now = now(&scene.bench.world);
    let results = (1..=5).map(|turn| {
        let mut sent = result(&scene.monitor, true, 9, Time(now.0 - 10 + turn));
        let expiry = json!({ "kind": "certificate", "name": "shop.test", "expires_at": Time(now.0 + turn * 86_400_000) });
        sent["finding"]["made"]["expiry"] = expiry;
        sent
    });
    scene.voices[0].send(results.collect()).await;
    assert_eq!(scene.bench.subjects().await.len(), 1);
}
