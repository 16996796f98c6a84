//! Rotations, layers, overrides, hand-offs and the personal calendar.

use super::*;

/// Bo and Cy take turns each Monday at 08:30 in London, Bo from 9 March.
async fn weekly(team: &Team) -> Value {
    let layer = json!({ "member_ids": [team.bo.member_id(), team.cy.member_id()], "rotation": "weekly", "starts_at": "2026-03-09T08:30" });
    team.ana
        .create("/schedules", json!({ "name": "Primary", "time_zone": "Europe/London", "layers": [layer] }))
        .await
}

async fn shifts(client: &Client, schedule: &Value, from: &str, to: &str) -> Vec<String> {
    let calendar = client
        .read(&format!("/schedules/{}/shifts?from=2026-{from}:00Z&to=2026-{to}:00Z", schedule.id()))
        .await;
    let line = |shift: &Value| {
        format!("{} {}", &shift.text("starts_at")[5..16], shift["name"].as_str().unwrap_or("gap"))
    };
    calendar["shifts"].as_array().unwrap().iter().map(line).collect()
}

#[tokio::test]
async fn the_hand_off_keeps_its_local_time_and_carries_the_note() {
    let mut team = Team::new().await;
    let schedule = weekly(&team).await;
    assert_eq!(
        (schedule["on_call"].text("name"), schedule["next"].text("name"), &schedule["next_gap_at"]),
        ("bo", "cy", &Value::Null)
    );
    assert_eq!(
        shifts(&team.bo, &schedule, "03-20T00:00", "04-01T00:00").await,
        ["03-20T00:00 cy", "03-23T08:30 bo", "03-30T07:30 cy"]
    );
    let service = team.ana.escalated_service(json!([{ "schedule_ids": [schedule.id()] }]), 0).await;
    assert_eq!(team.mail_after(0).await, ["bo: You are on call for Primary"]);
    team.bo.act("/schedules", &schedule, "note", json!({ "body": "Watch the queue." })).await.is(200);

    assert_eq!(team.mail_after(5 * DAY + 20 * HOUR + 29 * MINUTE).await, NO_MAIL);
    team.skip(MINUTE);
    let letter = team.mail().await.remove(0);
    assert!(
        letter.to == "cy@example.com"
            && letter.text.contains("Watch the queue.")
            && letter.text.contains("Mar 23, 2026, 08:30 GMT"),
        "{letter:?}"
    );
    assert_eq!(team.ana.trouble(&service).await["paged_member_ids"], json!([team.cy.member_id()]));
}

#[tokio::test]
async fn overrides_beat_layers_and_later_layers_beat_earlier_ones_and_the_rest_is_a_gap() {
    let mut team = Team::new().await;
    let layer = |person: &Client, from, until| {
        let limits = json!([{ "weekdays": ["tue", "wed"], "from": from, "until": until }]);
        json!({ "member_ids": [person.member_id()], "rotation": "daily", "starts_at": "2026-03-01T00:00", "limits": limits })
    };
    let schedule = team.ana.create("/schedules", json!({ "name": "Split", "layers": [layer(&team.bo, "09:00", "22:00"), layer(&team.cy, "20:00", "06:00")] })).await;
    assert_eq!(schedule["next_gap_at"], "2026-03-11T06:00:00Z");
    let cover = json!({ "schedule_id": schedule.id(), "member_id": team.ana.member_id(), "starts_at": "2026-03-10T18:00:00Z", "ends_at": "2026-03-10T21:00:00Z" });
    let cover = team.bo.create("/overrides", cover).await;
    let today = async |team: &Team| shifts(&team.ana, &schedule, "03-10T12:00", "03-11T10:00").await;
    assert_eq!(
        today(&team).await,
        ["03-10T12:00 bo", "03-10T18:00 ana", "03-10T21:00 cy", "03-11T06:00 gap", "03-11T09:00 bo"]
    );
    team.mail().await;
    assert_eq!(team.mail_after(6 * HOUR).await, ["ana: You are on call for Split"]);

    team.bo.remove("/overrides", &cover).await;
    team.ana.delete(&team.cy.member_path()).await.is(204);
    assert_eq!(today(&team).await, ["03-10T12:00 bo", "03-10T22:00 gap", "03-11T09:00 bo"]);
    team.ana.edit("/schedules", &schedule, json!({ "layers": schedule["layers"] })).await;
}

#[tokio::test]
async fn a_bad_layer_is_refused_at_its_field() {
    let team = Team::new().await;
    for (field, value) in [
        ("member_ids", json!([])),
        ("shift_hours", json!(0)),
        ("starts_at", json!("Monday")),
        ("limits", json!([{ "weekdays": [], "from": "09:00", "until": "17:00" }])),
    ] {
        let mut layer = json!({ "member_ids": [team.bo.member_id()], "rotation": "custom", "shift_hours": 12, "starts_at": "2026-03-09T08:30" });
        layer[field] = value;
        team.ana
            .post("/schedules", json!({ "name": "Bad", "layers": [layer] }))
            .await
            .blames(&format!("layers[0].{field}"));
    }
}

#[tokio::test]
async fn the_calendar_has_ones_own_shifts_until_its_address_is_replaced() {
    let team = Team::new().await;
    weekly(&team).await;
    let url = team.cy.read("/contact").await.text("calendar_url").to_owned();
    let feed = team.visitor().html(&url).await;
    assert!(
        feed.contains("DTSTART:20260330T073000Z\r\nDTEND:20260406T073000Z\r\nSUMMARY:On call: Primary")
            && !feed.contains("DTSTART:20260323")
    );
    let replaced = team.cy.post("/contact/reset-calendar", json!({})).await.is(200);
    team.visitor().open(&url).await.is(404);
    team.visitor().open(replaced.text("calendar_url")).await.is(200);
}
