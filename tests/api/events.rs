//! The event stream.

use futures_util::future::join_all;

use crate::harness::*;

#[tokio::test]
async fn a_client_that_reconnects_again_and_again_gets_every_event_once_in_order() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let start = ana.read("/dashboard").await.text("last_event_id").to_owned();
    let writers = join_all((0..30).map(async |n| ana.service(&format!("Service {n}")).await));
    let reader = async {
        let (mut last, mut seen) = (start.clone(), Vec::new());
        while seen.len() < 30 {
            let event = ana.events(Some(&last)).await.through("service.changed").await.pop().unwrap();
            last = event.id.clone();
            seen.push(event);
        }
        seen
    };
    let (mut created, seen) = tokio::join!(writers, reader);
    let first = start.parse::<u32>().unwrap() + 1;
    assert_eq!(
        seen.iter().map(|event| event.id.parse().unwrap()).collect::<Vec<u32>>(),
        Vec::from_iter(first..first + 30)
    );
    created.sort_by_key(|service| service["position"].as_i64());
    assert_eq!(seen.into_iter().map(|event| event.data).collect::<Vec<_>>(), created);
}

#[tokio::test]
async fn what_was_missed_during_a_restart_is_replayed_before_ready() {
    let mut world = World::new().await;
    let mut ana = world.owner("ana").await;
    let ready = ana.events(None).await.next().await.unwrap();
    assert_eq!(ready.kind, "ready");
    let incident = ana.create("/incidents", json!({ "title": "Trouble" })).await;
    ana.act("/incidents", &incident, "acknowledge", json!({})).await.is(200);
    ana.edit("/incidents", &incident, json!({ "status": "resolved" })).await;
    world.restart(&mut [&mut ana]).await;
    let events = ana.events(Some(&ready.id)).await.through("ready").await;
    let kinds: Vec<_> = events.iter().map(|event| event.kind.as_str()).collect();
    assert_eq!(kinds, ["incident.opened", "incident.updated", "incident.resolved", "ready"]);
}

#[tokio::test]
async fn a_position_that_cannot_be_resumed_is_answered_with_resync() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    ana.service("Old").await;
    world.skip(4 * DAY);
    world.node.engine.tidy().await.unwrap();
    for with_newer_events in [false, true] {
        if with_newer_events {
            ana.service("New").await;
        }
        let latest = ana.read("/dashboard").await["last_event_id"].clone();
        for position in ["1", "999", "nonsense"] {
            let events = ana.events(Some(position)).await.through("ready").await;
            assert_eq!(
                (events.len(), events[0].kind.as_str(), json!(events[0].id)),
                (2, "resync", latest.clone())
            );
        }
    }
}

#[tokio::test]
async fn streams_of_one_tenant_each_get_every_event_and_end_with_their_own_credential() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let script = ana.api_key("read_only").await;
    let (mut own, mut scripts) = (ana.events(None).await, script.events(None).await);
    own.through("ready").await;
    scripts.through("ready").await;
    // One change with more events than a feed keeps.
    let services =
        Vec::from_iter((0..300).map(|n| json!({ "slug": format!("s{n}"), "name": n.to_string() })));
    let text = json!({ "version": 1, "services": services }).to_string();
    ana.post("/imports", json!({ "source": "belfry", "text": text })).await.is(200);
    ana.create("/incidents", json!({ "title": "Trouble" })).await;
    for stream in [&mut own, &mut scripts] {
        let events = stream.through("incident.opened").await;
        let ids = Vec::from_iter(events.iter().map(|event| event.id.parse::<u32>().unwrap()));
        assert!(ids.len() > 300 && ids.windows(2).all(|pair| pair[0] + 1 == pair[1]), "{ids:?}");
    }

    ana.remove("/api-keys", &ana.list("/api-keys").await[0]).await;
    ana.create("/incidents", json!({ "title": "Secret" })).await;
    assert_eq!(own.through("incident.opened").await.pop().unwrap().data["title"], "Secret");
    while let Some(event) = scripts.next().await {
        assert_ne!(event.data["title"], "Secret");
    }
}
