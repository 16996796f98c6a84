//! Transactions end midway, and the server behind the database's address changes. `scripts/test postgres` runs these.

use crate::harness::*;

async fn heartbeat(owner: &Client) -> Value {
    let service = owner.service("Backups").await;
    let fields = json!({ "service_id": service.id(), "kind": "heartbeat", "interval_seconds": HOUR });
    owner.create("/monitors", fields).await
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_ping_outlasts_a_lost_connection() {
    let world = World::new().await;
    let (ana, visitor) = (world.owner("ana").await, world.visitor());
    let (monitor, mut blocker) = (heartbeat(&ana).await, world.database.connect().await);
    blocker.block("ana").await;
    let (reply, ()) = tokio::join!(visitor.open(monitor.text("ping_url")), async {
        world.database.end_a_waiter().await;
        blocker.run("COMMIT").await;
    });
    assert_eq!((reply.status, ana.reload("/monitors", &monitor).await.text("status")), (200, "up"));
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_timer_that_failed_to_ring_keeps_the_later_time_that_another_node_gave_it() {
    let mut world = World::new().await;
    heartbeat(&world.owner("ana").await).await;
    world.skip(2 * HOUR);
    let mut blocker = world.database.connect().await;
    blocker.block("ana").await;
    blocker.run("UPDATE timers SET due_at = 4102444800000").await;
    let (stepped, ()) = tokio::join!(world.node.engine.step(), async {
        world.database.end_a_waiter().await;
        blocker.run("COMMIT").await;
    });
    stepped.unwrap();
    assert_eq!(world.database.texts("SELECT due_at::text FROM timers").await, ["4102444800000"]);
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_confirming_failure_that_was_not_stored_is_not_left_to_the_next_interval() {
    let mut world = World::new().await;
    let (ana, target) = (world.owner("ana").await, Target::start().await);
    let fields = json!({ "interval_seconds": DAY, "failure_threshold": 1 });
    ana.monitor(&ana.service("Shop").await, &target, fields).await;
    target.status(500);
    let mut blocker = world.database.connect().await;
    blocker.block("ana").await;
    let (stepped, ()) = tokio::join!(world.node.engine.step(), async {
        world.database.end_a_waiter().await;
        blocker.run("COMMIT").await;
    });
    assert!(stepped.is_err() && ana.list("/incidents").await.is_empty());
    world.run_for(70).await;
    assert_eq!(ana.list("/incidents").await.len(), 1);
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_node_leaves_connections_that_cannot_write() {
    let mut server = Process::new(&[]).await;
    let ana = server.start("serve").await.register("ana").await;
    let (name, mut admin) =
        (server.database.url.rsplit('/').next().unwrap(), server.database.connect().await);
    let name = name.split('?').next().unwrap();
    admin.run(&format!("ALTER DATABASE {name} SET default_transaction_read_only = on")).await;
    let others = "pid <> pg_backend_pid() AND datname = current_database()";
    admin.run(&format!("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE {others}")).await;
    eventually("a renewal to be refused", async || {
        let is_refused = |line: &str| line.contains("renewing leases") && line.contains("read-only");
        server.output().lines().any(is_refused).then_some(())
    })
    .await;
    let seen_at = async || server.database.texts("SELECT max(seen_at)::text FROM nodes").await;
    let before = seen_at().await;
    admin.run(&format!("ALTER DATABASE {name} RESET default_transaction_read_only")).await;
    eventually("a renewal to succeed", async || (seen_at().await != before).then_some(())).await;
    ana.service("Shop").await;
}

#[tokio::test]
#[ignore = "needs PostgreSQL"]
async fn a_node_that_may_have_missed_a_withdrawal_drops_the_copies_that_it_will_not_renew() {
    let mut server = Process::new(&[]).await;
    let visitor = server.start("serve").await;
    visitor.register("ana").await;
    let listening = "SELECT pid::text FROM pg_stat_activity
                     WHERE datname = current_database() AND state = 'idle' AND query LIKE 'LISTEN%'";
    let listener = async || server.database.texts(listening).await.pop();
    let first = eventually("the node to listen", listener).await;
    visitor.open("/p/ana/history").await.is(200);
    server.database.connect().await.run(&format!("SELECT pg_terminate_backend({first})")).await;
    eventually("the node to listen again", async || listener().await.filter(|pid| *pid != first)).await;
    server.database.shut().await;
    visitor.open("/p/ana/history").await.is(503);
}
