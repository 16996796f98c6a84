//! One tenant's trouble holds up no other's results and pages.

use crate::{
    checks::probes::{Voice, now, result},
    harness::*,
};

#[tokio::test]
async fn an_outage_that_is_reported_behind_another_tenants_storm_does_not_wait_for_its_end() {
    let (world, target) = (World::new().await, Target::start().await);
    let (ana, bo) = (world.owner("ana").await, world.owner("bo").await);
    world.make_operator("ana").await;
    let region = Voice::connect(&ana, "/admin/probes", "Oslo").await;
    let (fields, mut results) =
        (json!({ "locations": [region.probe.id()], "failure_threshold": 1 }), Vec::new());
    for (owner, count) in [(&ana, 200), (&bo, 1)] {
        let service = owner.service("Shop").await;
        for _ in 0..count {
            results.push(result(
                &owner.monitor(&service, &target, fields.clone()).await,
                false,
                5,
                now(&world),
            ));
        }
    }
    region.send(results).await;

    // Ids are in the order of their making.
    let lone = bo.list("/incidents").await.pop().expect("the upload waits for a short queue");
    let storm = eventually("the whole storm to be stored", async || {
        Some(ana.list("/incidents?limit=500").await).filter(|all| all.len() == 200)
    })
    .await;
    let ahead = storm.iter().filter(|incident| incident.id() < lone.id()).count();
    assert!(ahead <= 100, "{ahead} of the storm's 200 went first");
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn tenants_whose_changes_are_blocked_take_neither_the_pool_nor_the_recorder() {
    let mut server = Process::new(&[("BELFRY_OPEN_SIGNUP", "true")]).await;
    let (visitor, target) = (server.start("serve").await, Target::start().await);
    let mut owners = Vec::new();
    for (name, threshold) in [("ana", 1), ("anders", 1), ("anil", 1), ("bo", 3)] {
        let owner = visitor.register(name).await;
        let fields = json!({ "interval_seconds": 1, "failure_threshold": threshold });
        owner.monitor(&owner.service("Shop").await, &target, fields).await;
        owners.push(owner);
    }
    let (ana, bo, mut blocker) = (&owners[0], &owners[3], server.database.connect().await);
    blocker.block("^an").await;
    target.status(500);
    let blocked = futures_util::future::join_all((0..40).map(|_| ana.service("More")));
    tokio::join!(blocked, async {
        eventually("the other tenant's incident", async || bo.list("/incidents").await.pop()).await;
        assert_eq!(ana.list("/incidents").await.len(), 0);
        blocker.run("COMMIT").await;
    });
    eventually("the blocked tenant's incident", async || ana.list("/incidents").await.pop()).await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_blocked_tenant_does_not_hold_up_a_regions_upload() {
    let (world, target) = (World::new().await, Target::start().await);
    let ana = world.owner("ana").await;
    world.make_operator("ana").await;
    let region = Voice::connect(&ana, "/admin/probes", "Oslo").await;
    let fields = json!({ "locations": [region.probe.id()], "failure_threshold": 1 });
    let monitor = ana.monitor(&ana.service("Shop").await, &target, fields).await;
    let mut blocker = world.database.connect().await;
    blocker.block("ana").await;
    region.send(vec![result(&monitor, false, 5, now(&world))]).await;
    blocker.run("COMMIT").await;
    eventually("the blocked tenant's incident", async || ana.list("/incidents").await.pop()).await;
}
