//! `belfry.yaml`.

use super::{Shell, changes, named};
use crate::harness::*;

const FILE: &str = r#"version: 1
x-web: &web { interval_seconds: 90s, timeout_seconds: 5 }
pages:
  - { slug: status, title: Acme, sla_target: 99.90 }
  - { slug: staff, title: Staff, password: "${PAGE_PASSWORD}" }
channels:
  - { kind: webhook, name: Hook, url: "${HOOK}" }
schedules:
  - name: Primary
    layers:
      - { members: Ana@example.com, rotation: weekly, starts_at: "2026-03-09T08:30" }
escalation_policies:
  - name: Usual
    steps:
      - { schedules: [Primary], channels: [Hook], delay_minutes: 5 }
services:
  - name: Shop
    escalation_policy: Usual
    depends_on: [db]
    monitors:
      - <<: *web
        name: Web
        url: localhost:1/health
        keyword: 404
        headers: { Authorization: "Bearer ${TOKEN}", Accept: text/html }
      - { name: Web, kind: heartbeat, cron: "0 4 * * *" }
  - slug: db
    name: Database $${literal}
    monitors:
      - { name: Port, kind: tcp, host: "localhost:1" }
"#;

fn variables() -> Value {
    json!({ "PAGE_PASSWORD": "s3cret for staff", "HOOK": "http://127.0.0.1:1/s3cret", "TOKEN": "s3cret" })
}

async fn apply(owner: &Client, text: &str, options: Value) -> Reply {
    let mut body = json!({ "text": text, "variables": variables() });
    body.as_object_mut().unwrap().extend(options.as_object().unwrap().clone());
    owner.post("/config/apply", body).await
}

async fn position(owner: &Client) -> Value {
    owner.read("/dashboard").await["last_event_id"].take()
}

#[tokio::test]
async fn a_file_is_applied_once_and_again_or_as_exported_changes_nothing() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let before = position(&ana).await;
    let preview = apply(&ana, FILE, json!({ "dry_run": true })).await.is(200);
    assert_eq!(position(&ana).await, before);
    let applied = apply(&ana, FILE, json!({})).await.is(200);
    assert_eq!(changes(&preview), changes(&applied));
    assert_eq!(
        changes(&applied).join(", "),
        "update page status, create page staff, create channel Hook, create schedule Primary, create escalation_policy Usual, \
         create service status/shop, create monitor status/shop/Web, create monitor status/shop/Web#2, create service status/db, \
         create monitor status/db/Port"
    );
    assert!(applied["changes"][2].text("note").starts_with("Signing secret: whsec_"));
    let (shop, web) = (named(&ana, "/services", "Shop").await, named(&ana, "/monitors", "Web").await);
    assert_eq!(shop["depends_on_ids"], json!([named(&ana, "/services", "Database ${literal}").await.id()]));
    assert_eq!((&web["interval_seconds"], web.text("keyword")), (&json!(90), "404"));

    let (settled, exported) = (position(&ana).await, ana.get("/config").await.text);
    assert!(
        !exported.contains("s3cret")
            && !exported.contains("argon2")
            && !exported.contains("follow_redirects"),
        "{exported}"
    );
    assert!(
        exported.contains("Authorization: ${MONITOR_SHOP_WEB_AUTHORIZATION}")
            && exported.contains("Accept: text/html"),
        "{exported}"
    );
    for (text, options) in
        [(FILE, json!({ "prune": true })), (&exported, json!({ "prune": true, "variables": {} }))]
    {
        assert_eq!(changes(&apply(&ana, text, options).await.is(200)), [""; 0]);
        assert_eq!(position(&ana).await, settled);
    }
    let elsewhere = world.owner("ben").await;
    let refusal = apply(&elsewhere, &exported, json!({})).await.fails(422, "validation_failed");
    assert!(refusal.ends_with("password: Set the variable PAGE_STAFF_PASSWORD."), "{refusal}");
}

#[tokio::test]
async fn a_diff_shows_fields_but_no_secret_and_only_pruning_deletes() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    apply(&ana, FILE, json!({})).await.is(200);
    let edited = FILE
        .replace("        keyword: 404\n", "")
        .replace("Bearer ", "Token ")
        .replace("      - { name: Web, kind: heartbeat, cron: \"0 4 * * *\" }\n", "");
    let applied = apply(&ana, &edited, json!({})).await.is(200);
    assert_eq!(changes(&applied), ["unlisted monitor status/shop/Web#2", "update monitor status/shop/Web"]);
    assert_eq!(
        applied["changes"][1]["fields"][1],
        json!({ "field": "keyword", "before": "404", "after": null })
    );
    assert!(
        applied["changes"][1]["fields"][0]["field"] == "headers" && !applied.to_string().contains("s3cret")
    );
    assert_eq!(ana.list("/monitors").await.len(), 3);

    let db = named(&ana, "/services", "Database ${literal}").await;
    let moved = "pages: [{slug: status, title: Acme, sla_target: 99.9}, {slug: new, title: New}]
services:
  - {name: First, page: new}
  - {slug: db, name: DB, page: new, monitors: [{name: Port, kind: tcp, host: localhost, port: 1}]}";
    let applied = apply(&ana, moved, json!({ "prune": true })).await.is(200);
    assert_eq!(
        changes(&applied).join(", "),
        "create page new, delete service status/shop, create service new/first, update service new/db, delete page staff"
    );
    assert_eq!(named(&ana, "/services", "DB").await.id(), db.id());
    assert_eq!(ana.list("/channels").await.len(), 1);
    let swapped = "services: [{slug: db, name: DB, page: new}, {name: First, page: new}]";
    assert_eq!(
        changes(&apply(&ana, swapped, json!({})).await.is(200)),
        ["unlisted monitor new/db/Port", "update page new"]
    );
    assert_eq!(named(&ana, "/services", "DB").await["position"], 0);
}

#[tokio::test]
async fn a_mistake_anywhere_applies_nothing_and_gives_its_line_and_the_likely_fix() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let before = position(&ana).await;
    for (right, wrong, words) in [
        ("keyword:", "keywrod:", "Line 24: keywrod: There is no such field here. Did you mean `keyword`?"),
        ("kind: tcp", "kind: tpc", "Line 30: kind: Use one of http, tcp,"),
        ("90s", "soon", "interval_seconds: Write a number of seconds, or a length such as 90s"),
        (
            "policy: Usual",
            "policy: Usaul",
            "Line 18: escalation_policy: There is no escalation policy `Usaul`. Did you mean `Usual`?",
        ),
        ("Ana@", "bo@", "members: There is no member `bo@example.com`."),
        ("delay_minutes: 5", "delay_minutes: 0", "Line 15: delay_minutes: Use a number from 1 to 1440."),
        ("\"localhost:1\"", "localhost", "Line 30: port: Enter a port"),
        ("[db]", "[shop]", "Line 19: depends_on: A service cannot depend on itself"),
        ("slug: db", "slug: shop", "Line 27: slug: Another has this slug"),
        ("name: Port, ", "", "Line 30: monitors: This one needs `name`."),
        ("localhost:1/health", "${PATH}", "Line 23: url: Set the variable PATH."),
        ("slug: db", "slug: ${SLUG}", "Line 27: slug: Set the variable SLUG."),
        ("    depends_on", "\tdepends_on", "Indent with spaces"),
    ] {
        let detail =
            apply(&ana, &FILE.replace(right, wrong), json!({})).await.fails(422, "validation_failed");
        assert!(detail.contains(words), "{detail}");
    }
    assert_eq!(position(&ana).await, before);
    assert!(ana.list("/channels").await.is_empty());
}

#[tokio::test]
async fn the_plan_holds_for_a_file_and_an_import_says_what_did_not_fit() {
    let world = World::with(&[("BELFRY_MODE", "hosted"), ("BELFRY_ALLOW_TARGETS", "127.0.0.2")]).await;
    let ana = world.owner("ana").await;
    let service = |name: &str, host| {
        format!(
            "  - {{name: {name}, page: own, monitors: [{{name: M, url: '{host}', interval_seconds: 60}}]}}\n"
        )
    };
    let many: String = ["a", "b", "c", "d", "e", "f"].map(|name| service(name, "127.0.0.2:1")).concat();
    let text = format!(
        "pages: [{{slug: own, title: Own, is_public: false}}]\nservices:\n{}{many}",
        service("inside", "127.0.0.1:1")
    );
    apply(&ana, &text, json!({})).await.exceeds("pages", "pro");
    let applied = ana.post("/imports", json!({ "source": "belfry", "text": text })).await.is(200);
    assert_eq!(ana.column("/services", "name").await, json!(["a", "b", "c", "d", "e"]));
    assert_eq!(ana.column("/services", "is_visible").await, json!(vec![false; 5]));
    assert_eq!(ana.column("/monitors", "interval_seconds").await, json!(vec![300; 5]));
    for (item, words) in [
        ("page own", "hidden, on the default"),
        ("monitor status/inside/M", "public addresses"),
        ("service status/f", "5 services"),
    ] {
        assert!(super::notes(&applied, item).contains(words), "{applied}");
    }
}

#[tokio::test]
async fn the_commands_read_files_however_they_were_saved_and_name_file_and_line() {
    let world = World::new().await;
    let mut shell = Shell::of(&world.owner("ana").await).await;
    let text = "services:\n  - name: Café ${PLACE}  \n";
    shell.variables.push(("PLACE", "東京".into()));
    shell.write("belfry.yaml", text);
    assert_eq!(shell.run("apply belfry.yaml --dry-run --exit-code").await.code, 3);
    assert_eq!(shell.run("apply belfry.yaml").await.ok(), "+ service status/cafe-dong-jing\n1 changed.\n");
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    for saved in [
        windows.clone().into_bytes(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        shell.run("export").await.ok().into(),
    ] {
        shell.write("belfry.yaml", saved);
        assert_eq!(shell.run("apply belfry.yaml --dry-run --exit-code").await.ok(), "No changes.\n");
    }
    for (saved, words) in [
        (&b"services:\n  - name: Caf\xe9\n"[..], "belfry.yaml:2: This is not UTF-8 text"),
        (b"\nservice: []", "belfry.yaml:2: service: There is no such field here. Did you mean `services`?"),
        (b"services:\n  - name: A\n    page: none", "belfry.yaml:3: page: There is no page `none`."),
        (&vec![b' '; (20 << 20) + 1], "belfry.yaml is over 20 MiB"),
    ] {
        shell.write("belfry.yaml", saved);
        let said = shell.run("apply belfry.yaml").await.fails(1);
        assert!(said.contains(words), "{said}");
    }
    let schema = shell.run("schema").await.json();
    assert_eq!(schema, world.visitor().open("/api/belfry.schema.json").await.is(200));
    assert_eq!(
        schema["properties"]["services"]["items"]["properties"]["depends_on"]["items"]["type"],
        "string"
    );
}

#[tokio::test]
async fn a_stored_secret_never_passes_to_a_namesake() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let channel = |url| format!("\n  - {{name: Ops, kind: slack, url: '{url}'}}");
    apply(&ana, &format!("channels:{}{}", channel("localhost/1"), channel("localhost/2")), json!({}))
        .await
        .is(200);
    let refusal = apply(&ana, &format!("channels:{}", channel("${SECOND}")), json!({ "prune": true })).await;
    assert!(refusal.fails(422, "validation_failed").contains("More have this name"));
}

#[tokio::test]
async fn an_import_exposes_nothing_private_moves_no_default_and_names_what_clashes() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let import =
        async |text: &str| ana.post("/imports", json!({ "source": "belfry", "text": text })).await.is(200);
    let text = "pages: [{slug: status, title: T, is_public: false}, {slug: refused, title: T, members_only: true, time_zone: Mars},
  {slug: main, title: T, is_default: true}]
services: [{name: Secret, page: status}, {name: Café, monitors: [{name: Café, url: 'localhost:1'}]}]
incidents:
  - {title: Secret, page: refused, updates: [{at: '2026-03-09T00:00:00Z', status: identified, body: B}]}
maintenances:
  - {title: Secret, page: status, starts_at: '2026-03-11T00:00', ends_at: '2026-03-11T01:00'}";
    assert!(changes(&import(text).await).contains(&"create service main/cafe".into()));
    assert!(!world.visitor().html("/p/ana").await.contains("Secret"));
    assert_eq!(ana.read("/pages").await["items"][0]["is_default"], true);
    assert_eq!(changes(&import(&text.replace('é', "e\u{301}")).await), [""; 0]);
    let clash = import(&text.replace("localhost:1", "localhost:2")).await;
    assert!(super::notes(&clash, "monitor main/cafe/Café").contains("with another target"), "{clash}");
}
