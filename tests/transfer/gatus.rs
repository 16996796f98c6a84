//! Gatus's conditions keep their meaning: each has a target that passes and one that fails.

use axum::http::StatusCode;

use super::{Shell, changes, named, notes, verdict};
use crate::{
    checks::{authority::Identity, names::dnsmasq, script},
    harness::*,
};

async fn import(owner: &Client, text: &str) -> Value {
    owner.post("/imports", json!({ "source": "gatus", "text": text })).await.is(200)
}

#[tokio::test]
async fn each_http_condition_passes_and_fails_as_gatus_documents() {
    let (world, target) = (World::new().await, Target::start().await);
    let ana = world.owner("ana").await;
    // A condition, then the status and body of a reply that meets it, and of one that does not.
    let cases = [
        ("[STATUS] == 200", "200 ", "201 "),
        ("[STATUS] < 300", "299 ", "400 "),
        ("[STATUS] <= 404", "404 ", "405 "),
        ("400 < [STATUS]", "401 ", "400 "),
        ("[STATUS] != 500", "503 ", "500 "),
        ("[STATUS] == any(200, 429)", "429 ", "201 "),
        ("[STATUS] == pat(2*)", "202 ", "404 "),
        ("[BODY] == ok", "500 ok\n", "200 not ok"),
        ("[BODY] != down", "200 up", "200 down"),
        ("[BODY] == pat(*<h1>Shop</h1>*)", "200 a\n<h1>Shop</h1>b", "200 <h1>Stop</h1>"),
        ("[BODY] == pat(v1.*-final)", "200 v1.20-final", "200 v1x20-final"),
        ("[BODY] != pat(*error*)", "200 fine", "200 an error"),
        ("[BODY].user.name == john", r#"200 {"user":{"name":"john"}}"#, r#"200 {"user":{}}"#),
        ("[BODY][0].id == 1", r#"200 [{"id":1}]"#, r#"200 [{"id":2}]"#),
        ("[BODY].id == any(1, 2, 3)", r#"200 {"id":2}"#, r#"200 {"id":23}"#),
        ("[BODY].name == pat(john*)", r#"200 {"name":"john.doe"}"#, r#"200 {"name":"bob john"}"#),
        ("[BODY].age >= 18", r#"200 {"age":18}"#, r#"200 {"age":17.9}"#),
        ("[BODY].load <= 0.5", r#"200 {"load":0.5}"#, r#"200 {"load":0.6}"#),
        ("len([BODY].data) < 3", r#"200 {"data":[1,2]}"#, r#"200 {"data":[1,2,3]}"#),
        ("len([BODY].name) == 8", r#"200 {"name":"john.doe"}"#, r#"200 {"name":"bob"}"#),
        ("has([BODY].errors) == false", "200 {}", r#"200 {"errors":[]}"#),
        ("has([BODY].users) == true", r#"200 {"users":[]}"#, "200 {}"),
    ];
    let endpoint = |(index, (condition, ..)): (usize, &(&str, &str, &str))| json!({ "name": index, "url": target.url, "conditions": [condition] });
    import(&ana, &json!({ "endpoints": Vec::from_iter(cases.iter().enumerate().map(endpoint)) }).to_string())
        .await;
    for (index, (condition, passing, failing)) in cases.into_iter().enumerate() {
        for (reply, expected) in [(passing, "up"), (failing, "down")] {
            target.answer(move |_| (StatusCode::from_bytes(&reply.as_bytes()[..3]).unwrap(), &reply[4..]));
            assert_eq!(verdict(&ana, &index.to_string()).await, expected, "{condition} on {reply}");
        }
    }
}

#[tokio::test]
async fn the_other_kinds_pass_and_fail_as_gatus_documents() {
    let (registry, slow, dns) = (Target::start().await, Target::start().await, spare_address());
    let _dns = dnsmasq(dns, "--local=/test/ --host-record=shop.test,127.0.0.1").await;
    let base = registry.url.clone();
    registry.answer(move |_| {
        axum::Json(json!({ "services": [[["test"], [base]]], "events": [{ "eventAction": "expiration", "eventDate": "2026-03-20T12:00:00Z" }] }))
    });
    let world = World::with(&[("BELFRY_RDAP_BOOTSTRAP_URL", &registry.url)]).await;
    let (ana, secure) = (world.owner("ana").await, Identity::self_signed("127.0.0.1", 72).serve().await);
    let (open, closed, url) = (script(&[("PING", "+PONG")]).await, spare_address(), &slow.url);
    slow.answer(|_| {
        axum::body::Body::from_stream(futures_util::stream::once(async {
            tokio::time::sleep(std::time::Duration::from_millis(30)).await;
            Ok::<_, String>("ok")
        }))
    });
    let query = |name| format!("url: '{dns}', dns: {{query-name: {name}, query-type: A}}");
    let cases = [
        ("up", format!("url: 'tcp://{open}'"), "[CONNECTED] == true"),
        ("down", format!("url: 'tcp://{closed}'"), "[CONNECTED] == true"),
        ("down", format!("url: 'http://{closed}'"), "[CONNECTED] == true"),
        ("up", format!("url: 'tcp://{open}', body: PING"), "[BODY] == pat(*PONG*)"),
        ("down", format!("url: 'tcp://{open}', body: PING"), "[BODY] == pat(*OK*)"),
        ("up", format!("url: '{url}'"), "[RESPONSE_TIME] < 9000', '[BODY] == ok"),
        ("up", format!("url: '{url}'"), "[RESPONSE_TIME] <= 18446744073709551615"),
        ("down", format!("url: '{url}'"), "[RESPONSE_TIME] < 10', '[BODY] == ok"),
        (
            "up",
            format!("url: 'tls://{secure}', client: {{insecure: true}}"),
            "[CERTIFICATE_EXPIRATION] > 48h",
        ),
        (
            "down",
            format!("url: 'https://{secure}', client: {{insecure: true}}"),
            "[CERTIFICATE_EXPIRATION] > 96h",
        ),
        ("down", format!("url: 'https://{secure}'"), "[STATUS] == 200"),
        ("up", query("shop.test"), "[DNS_RCODE] == NOERROR', '[BODY] == 127.0.0.1"),
        ("down", query("shop.test"), "[BODY] == 127.0.0.2"),
        ("down", query("gone.test"), "[DNS_RCODE] == NOERROR"),
        ("up", "url: 'https://shop.test'".into(), "[DOMAIN_EXPIRATION] > 200h"),
        ("down", "url: 'https://shop.test'".into(), "[DOMAIN_EXPIRATION] > 720h"),
    ];
    let lines = cases.iter().enumerate().map(|(index, (_, target, conditions))| {
        format!("\n  - {{name: e{index}, {target}, conditions: ['{conditions}']}}")
    });
    import(&ana, &format!("endpoints:{}", lines.collect::<String>())).await;
    for (index, (expected, target, conditions)) in cases.iter().enumerate() {
        let name = format!("{}e{index}", if conditions.contains("DOMAIN") { "Domain of " } else { "" });
        assert_eq!(verdict(&ana, &name).await, *expected, "{target} {conditions}");
    }
}

#[tokio::test]
async fn a_folder_comes_in_once_paused_with_its_channels_and_a_report_of_the_rest() {
    let (mut world, target) = (World::new().await, Target::start().await);
    let ana = world.owner("ana").await;
    ana.confirmed_subscriber("reader@example.com").await;
    world.mail().await;
    let mut shell = Shell::of(&ana).await;
    shell.variables.extend([("TARGET", target.url.clone()), ("TOKEN", "s3cret".into())]);
    shell.write(
        "gatus/a.yaml",
        "
alerting:
  slack: {webhook-url: '$TARGET/s3cret', default-alert: {failure-threshold: 5}}
  matrix: {server-url: x}
maintenance: {start: '23:00', duration: 2h, timezone: Europe/Rome, every: [Monday]}
usual: &usual {interval: 1m30s, group: Core, conditions: ['[STATUS] == 200']}
endpoints:
  - <<: *usual
    name: API
    url: ${TARGET}/price
    method: POST
    body: '$$5 $UNSET'
    headers: {Authorization: Bearer $TOKEN, X-Version: 2}
    alerts: [{type: slack}]
    client: {proxy-url: x}
    conditions: ['[STATUS] == 200', '[IP] == 127.0.0.1']",
    );
    shell.write(
        "gatus/more/b.yml",
        "
endpoints:
  - {name: API, url: 'udp://localhost:1'}
  - {name: Closed, url: 'tcp://localhost:1', conditions: ['[CONNECTED] == false']}
  - {name: Portless, url: 'tcp://localhost'}
external-endpoints:
  - {name: Job, token: x, heartbeat: {interval: 30h}}",
    );
    let applied = shell.run("import gatus gatus --json").await.json();
    assert_eq!(
        changes(&applied).join(", "),
        "create channel slack, create escalation_policy Notify slack, create service status/api, create monitor status/api/API, \
         create service status/job, create monitor status/job/Job, create maintenance Regular maintenance"
    );
    for (item, words) in [
        ("API", "`[IP] == 127.0.0.1` has no counterpart"),
        ("API", "left out: client.proxy-url"),
        ("API", "left_out: Belfry has no udp check"),
        ("Closed", "left_out: `[CONNECTED] == false` expects a failure"),
        ("Portless", "left_out: port:"),
        ("alerting.matrix", "left_out"),
        ("$UNSET", "not set"),
    ] {
        assert!(notes(&applied, item).contains(words), "{item} in {applied}");
    }
    let api = named(&ana, "/monitors", "API").await;
    assert_eq!(
        json!([api["status"], api["interval_seconds"], api["failure_threshold"]]),
        json!(["paused", 90, 5])
    );
    assert_eq!(verdict(&ana, "API").await, "up");
    let seen = target.seen().remove(0);
    assert_eq!(
        [seen.header("authorization"), seen.header("x-version"), &seen.body],
        ["Bearer s3cret", "2", "$5 "]
    );
    assert_eq!(ana.list("/maintenances").await[0]["window_starts_at"], "2026-03-16T22:00:00Z");

    ana.edit("/monitors", &api, json!({ "is_active": true })).await;
    assert_eq!(changes(&shell.run("import gatus gatus --json").await.json()), [""; 0]);
    assert_eq!(ana.reload("/monitors", &api).await["is_active"], true);
    world.skip(6 * DAY + 10 * HOUR + 30 * MINUTE);
    assert!(world.mail().await.iter().all(|letter| letter.to != "reader@example.com"));

    shell.variables.retain(|(name, _)| !name.starts_with("BELFRY"));
    let ran = shell.run("import gatus gatus --dry-run").await;
    assert!(
        ran.err.contains("Left out:") && ran.out.contains("is_active: false") && !ran.out.contains("s3cret"),
        "{}",
        ran.out
    );
}

#[tokio::test]
async fn the_servers_own_variables_are_never_read_and_a_large_file_comes_in_parts() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let endpoints: String =
        (0..210).map(|_| "\n  - {name: 'Same $PATH', url: 'tcp://localhost:1'}").collect();
    let text = format!("endpoints:{endpoints}");
    let preview =
        ana.post("/imports", json!({ "source": "gatus", "text": text, "dry_run": true })).await.is(200);
    assert_eq!((changes(&preview).len(), &preview["missing_variables"]), (420, &json!(["PATH"])));
    assert!(ana.list("/services").await.is_empty());
    assert_eq!(changes(&import(&ana, &text).await), changes(&preview));
    assert_eq!(ana.column("/services?limit=500", "name").await, json!(vec!["Same"; 210]));
    assert_eq!(changes(&import(&ana, &text).await), [""; 0]);
}
