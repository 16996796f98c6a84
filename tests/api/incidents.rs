//! Incidents that people open and handle.

use crate::harness::*;

#[tokio::test]
async fn an_incident_is_acknowledged_updated_resolved_and_reopened() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let service = ana.service("Shop").await;
    let new = json!({ "title": "Slow carts", "body": "Looking.", "service_ids": [service.id()], "service_status": "degraded_performance" });
    let incident = ana.create("/incidents", new).await;
    let status = async || ana.reload("/services", &service).await["status"].clone();
    assert_eq!(status().await, "degraded_performance");

    for _ in 0..2 {
        let acknowledged = ana.act("/incidents", &incident, "acknowledge", json!({})).await.is(200);
        assert_eq!(
            (acknowledged.text("acknowledged_at"), acknowledged.text("acknowledged_by")),
            (START, "ana")
        );
        world.skip(MINUTE);
    }
    assert_eq!(
        ana.act("/incidents", &incident, "updates", json!({ "body": "Still looking." })).await.is(201)["status"],
        "investigating"
    );
    ana.act("/incidents", &incident, "updates", json!({ "body": "Fixed.", "status": "resolved" }))
        .await
        .is(201);
    assert_eq!(ana.reload("/incidents", &incident).await["resolved_at"], "2026-03-10T12:02:00Z");
    assert_eq!((status().await, ana.list("/incidents?state=open").await.len()), (json!("operational"), 0));

    let reopened = ana.edit("/incidents", &incident, json!({ "status": "monitoring" })).await;
    assert_eq!((&reopened["resolved_at"], &reopened["acknowledged_at"]), (&Value::Null, &Value::Null));
    assert_eq!(
        (reopened["updates"][1].text("body"), status().await),
        ("Fixed.", json!("degraded_performance"))
    );
    let timeline = ana.column(&format!("/incidents/{}/timeline", incident.id()), "kind").await;
    assert_eq!(
        timeline,
        json!([
            "opened",
            "paged",
            "paged",
            "acknowledged",
            "updated",
            "resolved",
            "opened",
            "paged",
            "paged"
        ])
    );

    ana.remove("/incidents", &incident).await;
    assert_eq!(status().await, "operational");
}

#[tokio::test]
async fn impossible_incidents_are_refused() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    for (field, mut body) in [
        ("started_at", json!({ "started_at": "2026-03-11T00:00:00Z" })),
        ("started_at", json!({ "started_at": "2026-03-01 09:00" })),
        (
            "resolved_at",
            json!({ "started_at": "2026-03-02T00:00:00Z", "resolved_at": "2026-03-01T00:00:00Z" }),
        ),
        ("status", json!({ "status": "identified", "resolved_at": START })),
        ("service_status", json!({ "service_status": "operational" })),
        ("body", json!({ "body": "x".repeat(20_001) })),
    ] {
        body["title"] = json!("Trouble");
        ana.post("/incidents", body).await.blames(field);
    }
    let incident = ana.create("/incidents", json!({ "title": "Trouble" })).await;
    ana.act("/incidents", &incident, "updates", json!({ "body": " \n " })).await.blames("body");
    ana.get("/incidents?state=closed").await.blames("state");
}

#[tokio::test]
async fn a_staff_only_incident_reaches_customers_only_once_it_is_published() {
    let (mut world, smtp) = World::with_smtp().await;
    let ana = world.owner("ana").await;
    ana.confirmed_subscriber("reader@example.com").await;
    let service = ana.service("Shop").await;
    let new = json!({ "title": "Breach drill", "is_public": false, "service_ids": [service.id()], "service_status": "major_outage" });
    let incident = ana.create("/incidents", new).await;
    world.step().await;
    assert_eq!((smtp.take_one().to.as_str(), &incident["public_url"]), ("ana@example.com", &Value::Null));
    let page = world.visitor().html("/p/ana").await;
    assert!(page.contains("All Systems Operational") && !page.contains("Breach"));
    world.visitor().open(&format!("/p/ana/incident/{}", incident.id())).await.is(404);

    let published = ana.edit("/incidents", &incident, json!({ "is_public": true })).await;
    world.step().await;
    assert_eq!(smtp.take_one().envelope(), "reader@example.com: [ana] Investigating: Breach drill");
    assert!(world.visitor().html(published.text("public_url")).await.contains("Breach drill"));
    assert!(world.visitor().html("/p/ana").await.contains("Major System Outage"));
}

#[tokio::test]
async fn recording_a_past_incident_tells_nobody() {
    let (mut world, smtp) = World::with_smtp().await;
    let ana = world.owner("ana").await;
    ana.confirmed_subscriber("reader@example.com").await;
    let past = json!({ "title": "Last week", "started_at": "2026-03-03T10:00:00+01:00", "resolved_at": "2026-03-03T10:30:00+01:00" });
    assert_eq!(ana.create("/incidents", past).await["status"], "resolved");
    world.step().await;
    assert!(smtp.take().is_empty());
    assert!(world.visitor().html("/p/ana").await.contains("09:00 UTC</time></span> <span>Lasted 30 min"));
}
