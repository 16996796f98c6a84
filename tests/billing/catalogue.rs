//! The plans on offer, and an operator's own.

use crate::harness::*;

const OWN_PLANS: &str = "\u{feff}currency = \"USD\"\r
[[plans]]\r
id = \"trial\"
name = \"Trial\"
limits = { pages = 2, min_interval_seconds = 600 }
[[plans]]
id = \"pro\"
name = \"Managed\"
monthly_cents = 9500
setup_fee_cents = 49500
limits = { min_interval_seconds = 10 }
[[plans]]
id = \"team\"
name = \"Plain\"
monthly_cents = 2900
limits = { min_interval_seconds = 10 }
";

async fn with_own_plans() -> Hosted {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, OWN_PLANS).unwrap();
    Hosted::with(&[
        ("BELFRY_PLANS_FILE", file.path().to_str().unwrap()),
        ("STRIPE_PRO_SETUP_PRICE_ID", "price_setup"),
    ])
    .await
}

async fn setup_fees_charged(hosted: &Hosted) -> usize {
    hosted
        .at_stripe("invoices")
        .await
        .iter()
        .filter(|invoice| invoice["amount_paid"].as_i64() > Some(40_000))
        .count()
}

#[tokio::test]
async fn the_built_in_plans_are_the_published_ones() {
    let hosted = Hosted::new().await;
    let catalogue = hosted.visitor().read("/billing/plans").await;
    let fields = [
        "pages",
        "services_per_page",
        "monitors_per_service",
        "subscribers",
        "members",
        "min_interval_seconds",
        "history_days",
    ];
    let row = |plan: &Value| {
        json!([
            plan["id"],
            plan["monthly_cents"],
            plan["yearly_cents"],
            fields.map(|field| &plan["limits"][field])
        ])
    };
    assert_eq!(
        catalogue["plans"].as_array().unwrap().iter().map(row).collect::<Vec<_>>(),
        [
            json!(["free", null, null, [1, 5, 1, 25, 1, 300, 30]]),
            json!(["pro", 900, 9000, [5, 50, 5, 500, 3, 60, 365]]),
            json!(["team", 2900, 29_000, [null, null, null, null, null, 30, null]]),
        ]
    );
    let landing = hosted.visitor().html("/").await;
    assert!(
        ["$9<", "or $290 a year", "50 services per page", "Unlimited members"]
            .iter()
            .all(|words| landing.contains(words))
    );
    assert!(!catalogue.to_string().contains("price_pro"));
}

#[tokio::test]
async fn a_set_up_fee_is_charged_once_at_checkout() {
    let mut hosted = with_own_plans().await;
    assert!(hosted.visitor().html("/").await.contains("plus $495 once"));
    let ana = hosted.customer("ana", "pro_monthly").await;
    ana.post("/billing/change-plan", json!({ "plan_id": "pro_yearly" })).await.blames("plan_id");
    assert_eq!(ana.post("/billing/cancel", json!({ "immediate": true })).await.is(200)["plan"], "trial");
    hosted.subscribe(&ana, "pro_monthly").await;
    assert_eq!(
        (setup_fees_charged(&hosted).await, &ana.read("/billing/subscription").await["setup_fees_paid"]),
        (1, &json!(["pro"]))
    );
}

#[tokio::test]
async fn a_set_up_fee_is_charged_once_when_changing_plan_too() {
    let mut hosted = with_own_plans().await;
    let ana = hosted.customer("ana", "team_monthly").await;
    for plan_id in ["pro_monthly", "team_monthly", "pro_monthly"] {
        ana.post("/billing/change-plan", json!({ "plan_id": plan_id })).await.is(200);
    }
    assert_eq!(setup_fees_charged(&hosted).await, 1);
}

#[tokio::test]
async fn changing_the_servers_mode_pauses_and_resumes_what_the_plans_say() {
    let mut world = World::new().await;
    let mut ana = world.owner("ana").await;
    ana.create("/pages", json!({ "title": "Second" })).await;
    for (mode, status) in [("hosted", 404), ("self-hosted", 200)] {
        world.settings.insert("BELFRY_MODE".into(), mode.into());
        world.restart(&mut [&mut ana]).await;
        world.step().await;
        world.visitor().open("/p/ana/second").await.is(status);
    }
}

#[tokio::test]
async fn stripe_settings_that_are_unsafe_or_incomplete_stop_the_start() {
    let server = Process::new(&[
        ("BELFRY_MODE", "hosted"),
        ("STRIPE_SECRET_KEY", "sk_test_x"),
        ("STRIPE_WEBHOOK_SECRET", " "),
    ])
    .await;
    assert!(server.refusal(&["serve"]).contains("STRIPE_WEBHOOK_SECRET"));
    let world = World::with(&[("BELFRY_MODE", "hosted")]).await;
    world
        .owner("ana")
        .await
        .post("/billing/checkout", json!({ "plan_id": "pro_monthly" }))
        .await
        .fails(503, "billing_not_configured");
}
