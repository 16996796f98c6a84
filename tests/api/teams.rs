//! Organizations, their members and their invitations.

use crate::harness::*;

#[tokio::test]
async fn an_invited_person_registers_where_sign_up_is_closed_and_is_alerted() {
    let mut world = World::with(&[("BELFRY_OPEN_SIGNUP", "false")]).await;
    let (ana, visitor) = (world.owner("ana").await, world.visitor());
    let invitation = ana.create("/invitations", json!({ "email": " Bo@Example.com " })).await;
    let token = world.token_for("bo", "/join/").await;
    assert!(invitation.text("url").ends_with(&token), "without SMTP the link must be given to pass on");
    let preview = visitor.post("/auth/invitation", json!({ "token": token })).await.is(200);
    assert_eq!(
        (preview.text("organization"), preview.text("role"), &preview["has_account"]),
        ("ana", "member", &json!(false))
    );

    let register = async |email, token: &str| {
        visitor
            .post(
                "/auth/register",
                json!({ "email": email, "password": PASSWORD, "invitation_token": token }),
            )
            .await
    };
    register("bo@example.com", "made up").await.fails(404, "invitation_invalid");
    register("cy@example.com", &token).await.fails(403, "forbidden");
    visitor.log_in("cy", PASSWORD).await.is(401);
    let bo = visitor.signed_in(register("bo@example.com", &token).await.is(201));
    assert_eq!(bo.organization_id(), ana.organization_id());
    bo.post("/organizations", json!({ "name": "My own" })).await.fails(403, "forbidden");
    ana.create("/organizations", json!({ "name": "Another" })).await;
    visitor.post("/auth/invitation", json!({ "token": token })).await.is(404);

    ana.create("/incidents", json!({ "title": "Trouble" })).await;
    assert_eq!(
        world.mail().await.iter().map(|letter| letter.to.as_str()).collect::<Vec<_>>(),
        ["ana@example.com", "bo@example.com"]
    );
}

#[tokio::test]
async fn one_person_works_in_several_organizations_by_naming_them() {
    let (mut world, smtp) = World::with_smtp().await;
    let (ana, bo) = (world.owner("ana").await, world.owner("bo").await);
    assert_eq!(
        ana.create("/invitations", json!({ "email": "bo@example.com", "role": "admin" })).await["url"],
        Value::Null
    );
    world.step().await;
    let token = json!({ "token": smtp.take_one().link("/join/").rsplit('/').next() });
    ana.post("/invitations/accept", token.clone()).await.fails(403, "forbidden");
    assert_eq!(bo.post("/invitations/accept", token).await.is(200)["role"], "admin");
    bo.create("/organizations", json!({ "name": "Side project" })).await;
    assert_eq!(bo.column("/organizations", "slug").await, json!(["bo", "ana", "side-project"]));

    bo.with_header("x-organization", "ana").service("Shop").await;
    assert_eq!((ana.list("/services").await.len(), bo.list("/services").await.len()), (1, 0));
    let entry = ana.list("/audit-log").await.remove(0);
    assert_eq!(
        (entry.text("actor_name"), entry.text("action"), entry.text("subject_name")),
        ("bo", "service.created", "Shop")
    );
}

#[tokio::test]
async fn an_invitation_dies_when_replaced_withdrawn_or_old() {
    let mut world = World::new().await;
    let (ana, visitor) = (world.owner("ana").await, world.visitor());
    let mut invite = async || {
        (
            ana.create("/invitations", json!({ "email": "bo@example.com" })).await,
            world.token_for("bo", "/join/").await,
        )
    };
    let status = async |token: &str| visitor.post("/auth/invitation", json!({ "token": token })).await.status;
    let (first, second) = (invite().await, invite().await);
    assert_eq!((status(&first.1).await, status(&second.1).await), (404, 200));
    ana.remove("/invitations", &second.0).await;
    assert_eq!(status(&second.1).await, 404);
    let third = invite().await;
    world.skip(7 * DAY);
    assert_eq!(status(&third.1).await, 404);
    ana.post("/invitations", json!({ "email": "ana@example.com" })).await.fails(409, "conflict");
}

#[tokio::test]
async fn an_admin_cannot_make_or_unmake_an_owner() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    let admin = world.colleague(&ana, "bo", "admin").await;
    admin.patch(&admin.member_path(), json!({ "role": "owner" })).await.is(403);
    admin.patch(&ana.member_path(), json!({ "role": "member" })).await.is(403);
    admin.delete(&ana.member_path()).await.is(403);
    admin.post("/invitations", json!({ "email": "cy@example.com", "role": "owner" })).await.is(403);
    let invitation = admin.create("/invitations", json!({ "email": "cy@example.com" })).await;
    admin.patch(&format!("/invitations/{}", invitation.id()), json!({ "role": "owner" })).await.is(403);
}

#[tokio::test]
async fn the_last_owner_stays_even_when_two_leave_at_once() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    ana.delete(&ana.member_path()).await.fails(409, "last_owner");
    ana.patch(&ana.member_path(), json!({ "role": "admin" })).await.fails(409, "last_owner");
    let bo = world.colleague(&ana, "bo", "owner").await;
    let leave = async |who: &Client| who.delete(&who.member_path()).await.status;
    let (first, second) = tokio::join!(leave(&ana), leave(&bo));
    assert_eq!((first.min(second), first.max(second)), (204, 409));
}

#[tokio::test]
async fn after_a_transfer_the_old_owner_can_leave_and_start_afresh() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    let bo = world.colleague(&ana, "bo", "member").await;
    let to_bo = json!({ "member_id": bo.sign_in()["organization"]["member_id"] });
    ana.post(&format!("/organizations/{}/transfer", ana.organization_id()), to_bo).await.is(204);
    assert_eq!(bo.column("/members", "role").await, json!(["admin", "owner"]));
    ana.delete(&ana.member_path()).await.is(204);
    assert_eq!(world.visitor().log_in("ana", PASSWORD).await.is(200)["organization"], Value::Null);
    ana.get("/dashboard").await.is(404);
    ana.create("/organizations", json!({ "name": "Next" })).await;
    ana.get("/dashboard").await.is(200);
}

#[tokio::test]
async fn removing_someone_cuts_their_access_streams_keys_and_invitations_at_once() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    let bo = world.colleague(&ana, "bo", "admin").await;
    let key = bo.api_key("read_write").await;
    bo.create("/invitations", json!({ "email": "friend@example.com" })).await;
    let mut streams = [bo.events(None).await, key.events(None).await];
    for stream in &mut streams {
        stream.through("ready").await;
    }
    ana.delete(&bo.member_path()).await.is(204);
    ana.service("Secret").await;
    for stream in &mut streams {
        assert!(stream.next().await.is_none());
    }
    bo.get("/services").await.is(404);
    key.get("/services").await.is(401);
    assert!(ana.list("/invitations").await.is_empty());
}

#[tokio::test]
async fn deleting_an_organization_takes_everything_with_it() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    let (_, _, target) = ana.watched_shop().await;
    ana.confirmed_subscriber("reader@example.com").await;
    target.status(500);
    world.run_for(15).await;
    let mut events = ana.events(None).await;
    events.through("ready").await;
    world.visitor().open("/p/ana").await.is(200);

    ana.delete(&format!("/organizations/{}", ana.organization_id())).await.is(204);
    assert!(events.next().await.is_none());
    world.visitor().open("/p/ana").await.is(404);
    world.run_for(2 * MINUTE).await;
    let checks = target.seen().len();
    world.run_for(MINUTE).await;
    assert_eq!(target.seen().len(), checks);
    let left = "SELECT name FROM services UNION SELECT title FROM incidents UNION SELECT address FROM subscribers \
                UNION SELECT status FROM check_results UNION SELECT status FROM status_spans UNION SELECT kind FROM events";
    assert_eq!(world.database.texts(left).await, [""; 0]);
}

#[tokio::test]
async fn deleting_an_account_leaves_no_organization_without_an_owner() {
    let mut world = World::new().await;
    let ana = world.owner("ana").await;
    ana.create("/organizations", json!({ "name": "Solo" })).await;
    let bo = world.colleague(&ana, "bo", "admin").await;
    ana.post("/account/delete", json!({ "password": "not mine" })).await.blames("password");
    ana.post("/account/delete", json!({ "password": PASSWORD })).await.fails(409, "last_owner");
    world.visitor().open("/p/solo").await.is(200);

    ana.patch(&bo.member_path(), json!({ "role": "owner" })).await.is(200);
    ana.post("/account/delete", json!({ "password": PASSWORD })).await.is(204);
    ana.get("/auth/me").await.is(401);
    world.visitor().open("/p/solo").await.is(404);
    assert_eq!(bo.column("/members", "email").await, json!(["bo@example.com"]));
}
