//! Policies, and what stops and resumes them.

use super::*;

const BO: [&str; 1] = ["bo: [Major] Trouble"];
const CY: [&str; 1] = ["cy: [Major] Trouble"];

#[tokio::test]
async fn steps_follow_their_delays_and_repeat_and_then_the_owners_are_paged() {
    let mut team = Team::new().await;
    let incident = team.ana.trouble(&team.bo_then_cy(1).await).await;
    assert_eq!(
        (&incident["paged_member_ids"], incident.text("escalates_at")),
        (&json!([team.bo.member_id()]), "2026-03-10T12:05:00Z")
    );
    assert_eq!(team.mail_after(5 * MINUTE - 1).await, BO);
    assert_eq!(team.mail_after(1).await, CY);
    team.world.restart(&mut [&mut team.ana]).await;
    for expected in [BO, CY, ["ana: [Major] Trouble"]] {
        assert_eq!(team.mail_after(5 * MINUTE).await, expected);
    }
    assert_eq!(team.mail_after(DAY).await, NO_MAIL);
    let timeline = team.ana.timeline(&incident).await;
    assert_eq!(
        timeline[..3],
        ["Opened by hand", "Main, step 1: bo", "bo: no desktop is connected; mail now"]
    );
    assert!(timeline.contains(&"Main, step 2, round 2: cy".into()), "{timeline:?}");
}

#[tokio::test]
async fn acknowledging_stops_it_and_only_those_who_were_paged_hear_of_the_end() {
    let mut team = Team::new().await;
    let incident = team.ana.trouble(&team.bo_then_cy(0).await).await;
    let taken = team.bo.act("/incidents", &incident, "acknowledge", json!({})).await.is(200);
    assert_eq!((&taken["assignee_id"], &taken["escalates_at"]), (&team.bo.member_id(), &Value::Null));
    assert_eq!(team.mail_after(HOUR).await, BO);
    team.ana.edit("/incidents", &incident, json!({ "status": "resolved" })).await;
    assert_eq!(team.mail_after(HOUR).await, ["bo: [Resolved] Trouble"]);
}

#[tokio::test]
async fn resolving_ends_it_and_reopening_starts_from_the_top() {
    let mut team = Team::new().await;
    let incident = team.ana.trouble(&team.bo_then_cy(0).await).await;
    team.ana.edit("/incidents", &incident, json!({ "status": "resolved" })).await;
    assert_eq!(team.mail_after(4 * MINUTE).await, [BO[0], "bo: [Resolved] Trouble"]);
    team.ana.edit("/incidents", &incident, json!({ "status": "identified" })).await;
    assert_eq!(team.mail_after(4 * MINUTE).await, BO);
    assert_eq!(team.mail_after(MINUTE).await, CY);
}

#[tokio::test]
async fn a_snooze_resumes_at_its_step_unless_it_is_acknowledged_for_good() {
    let mut team = Team::new().await;
    let incident = team.ana.trouble(&team.bo_then_cy(0).await).await;
    team.mail_after(5 * MINUTE).await;
    team.cy.act("/incidents", &incident, "snooze", json!({ "minutes": 0 })).await.blames("minutes");
    team.cy.act("/incidents", &incident, "snooze", json!({ "minutes": 30 })).await.is(200);
    assert_eq!(team.mail_after(29 * MINUTE).await, NO_MAIL);
    assert_eq!(team.mail_after(MINUTE).await, CY);
    let woken = team.ana.reload("/incidents", &incident).await;
    assert_eq!(
        (&woken["acknowledged_at"], woken.text("first_acknowledged_at")),
        (&Value::Null, "2026-03-10T12:05:00Z")
    );

    team.cy.act("/incidents", &incident, "snooze", json!({ "minutes": 30 })).await.is(200);
    team.cy.act("/incidents", &incident, "acknowledge", json!({})).await.is(200);
    assert_eq!(team.mail_after(DAY).await, NO_MAIL);
}

#[tokio::test]
async fn escalating_by_hand_takes_the_next_step_once() {
    let mut team = Team::new().await;
    let incident = team.ana.trouble(&team.bo_then_cy(0).await).await;
    team.mail_after(MINUTE).await;
    team.bo.act("/incidents", &incident, "escalate", json!({})).await.is(200);
    assert_eq!(team.mail_after(4 * MINUTE).await, CY);
    assert_eq!(team.mail_after(MINUTE).await, ["ana: [Major] Trouble"]);
}

#[tokio::test]
async fn a_reassigned_incident_pages_one_person_and_returns_to_its_policy_if_they_sleep() {
    let mut team = Team::new().await;
    let incident = team.ana.trouble(&team.bo_then_cy(0).await).await;
    team.bo.act("/incidents", &incident, "acknowledge", json!({})).await.is(200);
    team.mail().await;
    let handed = team
        .bo
        .act("/incidents", &incident, "reassign", json!({ "member_id": team.cy.member_id() }))
        .await
        .is(200);
    assert_eq!(
        (&handed["paged_member_ids"], &handed["acknowledged_at"]),
        (&json!([team.cy.member_id()]), &Value::Null)
    );
    assert_eq!(team.mail_after(9 * MINUTE).await, CY);
    assert_eq!(team.mail_after(MINUTE).await, BO);
}

#[tokio::test]
async fn empty_steps_are_skipped_at_once_and_the_timeline_says_why() {
    let mut team = Team::new().await;
    let schedule = team.ana.create("/schedules", json!({ "name": "Nights" })).await;
    let steps = json!([{ "schedule_ids": [schedule.id()] }, { "member_ids": [team.bo.member_id()] }, {}]);
    let service = team.ana.escalated_service(steps, 9).await;
    team.ana.delete(&team.bo.member_path()).await.is(204);
    let incident = team.ana.trouble(&service).await;
    assert_eq!(team.mail_after(0).await, ["ana: [Major] Trouble"]);
    assert_eq!(
        team.ana.timeline(&incident).await[1..5],
        [
            "Main, step 1 was skipped: nobody is on call in Nights",
            "Main, step 2 was skipped: someone who has left or is paused",
            "Main, step 3 was skipped: it names nobody",
            "Main has nobody left, so the owners are paged",
        ]
    );
}

#[tokio::test]
async fn without_a_policy_everybody_is_told_even_if_it_goes_in_the_middle() {
    let mut team = Team::new().await;
    let service = team.bo_then_cy(0).await;
    team.ana.trouble(&service).await;
    team.mail().await;
    team.ana.delete(&format!("/escalation-policies/{}", service.text("escalation_policy_id"))).await.is(204);
    assert_eq!(team.mail_after(5 * MINUTE).await, ["ana: [Major] Trouble", BO[0], CY[0]]);
    let grave = team.ana.create("/incidents", json!({ "title": "Fire", "severity": "critical" })).await;
    assert_eq!(grave["paged_member_ids"].as_array().unwrap().len(), 3);
    assert_eq!(team.ana.trouble(&service).await["paged_member_ids"], json!([]));
}

#[tokio::test]
async fn a_channel_hears_from_its_step_on_unless_it_is_always_told() {
    let (mut team, receiver) = (Team::new().await, Target::start().await);
    let hook = async |name: &str, is_always_told: bool| {
        let url = format!("{}/{name}", receiver.url);
        team.ana
            .create(
                "/channels",
                json!({ "kind": "webhook", "name": name, "url": url, "is_always_told": is_always_told }),
            )
            .await
    };
    let (second, ..) = (hook("second", false).await, hook("always", true).await, hook("never", false).await);
    let service = team
        .ana
        .escalated_service(
            json!([{ "member_ids": [team.bo.member_id()] }, { "channel_ids": [second.id()] }]),
            0,
        )
        .await;
    let incident = team.ana.trouble(&service).await;
    team.mail_after(10 * MINUTE).await;
    team.ana.edit("/incidents", &incident, json!({ "status": "resolved" })).await;
    team.step().await;
    let mut heard: Vec<_> =
        receiver.seen().iter().map(|seen| format!("{} {}", seen.path, seen.json().text("type"))).collect();
    heard[2..].sort();
    assert_eq!(
        heard,
        [
            "/always incident.opened",
            "/second incident.opened",
            "/always incident.resolved",
            "/second incident.resolved"
        ]
    );
}

#[tokio::test]
async fn on_call_needs_its_plan_and_a_downgrade_falls_back_to_everybody() {
    let mut hosted = Hosted::new().await;
    let ana = hosted.verified("ana").await;
    for path in ["/schedules", "/escalation-policies"] {
        ana.post(path, json!({ "name": "Main" })).await.exceeds("on_call", "pro");
    }
    hosted.subscribe(&ana, "pro_monthly").await;
    let service = ana.escalated_service(json!([]), 0).await;
    ana.post("/billing/cancel", json!({ "immediate": true })).await.is(200);
    hosted.mail().await;
    let incident = ana.trouble(&service).await;
    assert_eq!(hosted.subjects().await, ["[Major] Trouble"]);
    assert!(ana.timeline(&incident).await[1].starts_with("There is no escalation policy"));
}

#[tokio::test]
async fn someone_whom_nothing_would_reach_is_skipped_and_an_owner_is_mailed_regardless() {
    let mut team = Team::new().await;
    for person in [&team.ana, &team.bo] {
        person.patch("/contact", json!({ "rules": [] })).await.is(200);
    }
    let incident = team.ana.trouble(&team.bo_then_cy(0).await).await;
    assert_eq!(team.mail_after(5 * MINUTE).await, ["ana: [Major] Trouble", CY[0]]);
    assert!(
        team.ana.timeline(&incident).await[1]
            .ends_with("but bo has no desktop connected and no rule for this severity")
    );
}
