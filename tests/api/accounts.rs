//! Registering, signing in and staying signed in.

use futures_util::future::join_all;

use crate::harness::*;

async fn refresh(world: &World, tokens: &Value) -> Reply {
    world.visitor().post("/auth/refresh", json!({ "refresh_token": tokens["refresh_token"] })).await
}

async fn me(world: &World, tokens: &Value) -> Reply {
    world
        .visitor()
        .with_header("authorization", &format!("Bearer {}", tokens.text("access_token")))
        .get("/auth/me")
        .await
}

#[tokio::test]
async fn registering_gives_an_organization_with_a_public_page() {
    let world = World::new().await;
    let form = json!({ "email": " Ana@Example.COM ", "password": PASSWORD, "org_name": " Café  Zürich ", "time_zone": "europe/zurich" });
    let tokens = world.visitor().create("/auth/register", form).await;
    assert_eq!((tokens.text("token_type"), &tokens["expires_in"]), ("Bearer", &json!(900)));
    assert_eq!(
        (tokens["user"].text("email"), tokens["user"].text("display_name")),
        ("ana@example.com", "ana")
    );
    assert_eq!(
        (tokens["organization"].text("slug"), tokens["organization"].text("role")),
        ("cafe-zurich", "owner")
    );
    assert!(!tokens.to_string().contains("argon2"));

    let pages = world.visitor().signed_in(tokens).list("/pages").await;
    assert_eq!(pages[0]["time_zone"], "Europe/Zurich");
    assert!(world.visitor().html(pages[0].text("url")).await.contains("Café Zürich"));
    world
        .visitor()
        .post("/auth/login", json!({ "email": "ANA@example.com ", "password": PASSWORD }))
        .await
        .is(200);
}

#[tokio::test]
async fn namesakes_who_register_at_once_all_get_a_working_slug() {
    let world = World::new().await;
    let visitor = world.visitor();
    let form =
        |n| json!({ "email": format!("ana@{n}.example.com"), "password": PASSWORD, "org_name": "Acme" });
    let replies = join_all((0..4).map(|n| visitor.create("/auth/register", form(n)))).await;
    let mut slugs: Vec<_> = replies.iter().map(|reply| reply["organization"].text("slug")).collect();
    slugs.sort();
    assert_eq!(slugs, ["acme", "acme-2", "acme-3", "acme-4"]);
    for slug in slugs {
        visitor.open(&format!("/p/{slug}")).await.is(200);
    }
}

#[tokio::test]
async fn a_bad_registration_names_its_field() {
    let world = World::new().await;
    world.owner("ana").await;
    let register = async |email, password, org| {
        world
            .visitor()
            .post("/auth/register", json!({ "email": email, "password": password, "org_name": org }))
            .await
    };
    register("bo", PASSWORD, "Bo").await.blames("email");
    register("bo@example.com", "short", "Bo").await.blames("password");
    register("bo@example.com", PASSWORD, " ").await.blames("org_name");
    register("ANA@example.com", PASSWORD, "Bo").await.fails(409, "conflict");
}

#[tokio::test]
async fn with_sign_up_closed_only_the_first_of_a_rush_gets_in() {
    let world = World::with(&[("BELFRY_OPEN_SIGNUP", "")]).await;
    let visitor = world.visitor();
    assert_eq!(visitor.read("/server").await["signup_open"], true);
    let form = |n| json!({ "email": format!("{n}@example.com"), "password": PASSWORD, "org_name": "Acme" });
    let mut statuses: Vec<_> = join_all((0..4).map(|n| visitor.post("/auth/register", form(n))))
        .await
        .iter()
        .map(|reply| reply.status)
        .collect();
    statuses.sort();
    assert_eq!(statuses, [201, 403, 403, 403]);
    assert_eq!(visitor.read("/server").await["signup_open"], false);
}

#[tokio::test]
async fn a_wrong_password_and_an_unknown_address_get_the_same_answer() {
    let world = World::new().await;
    world.owner("ana").await;
    let attempt = async |email| {
        world.visitor().post("/auth/login", json!({ "email": email, "password": "not the password" })).await
    };
    assert_eq!(
        attempt("ana@example.com").await.fails(401, "invalid_credentials"),
        attempt("bo@example.com").await.fails(401, "invalid_credentials")
    );
}

#[tokio::test]
async fn guessing_is_limited_without_locking_the_owner_out() {
    let world = World::with(&[("BELFRY_RATE_LIMITS", "on"), ("BELFRY_TRUSTED_PROXIES", "127.0.0.1")]).await;
    world.owner("ana").await;
    let attempt = async |from, password| {
        world
            .visitor()
            .with_header("x-forwarded-for", from)
            .post("/auth/login", json!({ "email": "ana@example.com", "password": password }))
            .await
    };
    for _ in 0..10 {
        attempt("192.0.2.1", "a guess").await.fails(401, "invalid_credentials");
    }
    let refused = attempt("192.0.2.1", PASSWORD).await;
    refused.fails(429, "rate_limited");
    assert!((1..=31).contains(&refused.header("retry-after").parse::<u32>().unwrap()));
    attempt("192.0.2.2", PASSWORD).await.is(200);
}

#[tokio::test]
async fn an_access_token_expires_and_cannot_be_altered() {
    let world = World::new().await;
    let (ana, bo) = (world.owner("ana").await.sign_in(), world.owner("bo").await.sign_in());
    let (claims, signature) = (
        bo.text("access_token").rsplit_once('.').unwrap().0,
        ana.text("access_token").rsplit_once('.').unwrap().1,
    );
    me(&world, &json!({ "access_token": format!("{claims}.{signature}") })).await.fails(401, "unauthorized");
    world.skip(899);
    me(&world, &ana).await.is(200);
    world.skip(1);
    me(&world, &ana).await.fails(401, "unauthorized");
    me(&world, &refresh(&world, &ana).await.is(200)).await.is(200);
}

#[tokio::test]
async fn a_refresh_whose_reply_was_lost_can_be_retried_hours_later() {
    let world = World::new().await;
    let first = world.owner("ana").await.sign_in();
    refresh(&world, &first).await.is(200);
    world.skip(9 * HOUR);
    let second = refresh(&world, &first).await.is(200);
    assert_ne!(second["refresh_token"], first["refresh_token"]);
    me(&world, &refresh(&world, &second).await.is(200)).await.is(200);
}

#[tokio::test]
async fn reusing_a_spent_refresh_token_ends_that_sign_in_and_no_other() {
    let world = World::new().await;
    let first = world.owner("ana").await.sign_in();
    let other_device = world
        .visitor()
        .post("/auth/login", json!({ "email": "ana@example.com", "password": PASSWORD }))
        .await
        .is(200);
    let second = refresh(&world, &first).await.is(200);
    let third = refresh(&world, &second).await.is(200);
    refresh(&world, &first).await.fails(401, "sign_in_ended");
    refresh(&world, &third).await.fails(401, "sign_in_ended");
    me(&world, &third).await.is(401);
    refresh(&world, &other_device).await.is(200);
}

#[tokio::test]
async fn a_copied_token_that_passed_for_a_retry_is_found_out_at_the_next_refresh() {
    let world = World::new().await;
    let shared = world.owner("ana").await.sign_in();
    let (owner, thief) = (refresh(&world, &shared).await.is(200), refresh(&world, &shared).await.is(200));
    let thief = refresh(&world, &thief).await.is(200);
    refresh(&world, &owner).await.is(401);
    refresh(&world, &thief).await.is(401);
}

#[tokio::test]
async fn a_sign_in_lasts_while_it_is_used_and_ends_when_left_idle() {
    let world = World::new().await;
    let mut tokens = world.owner("ana").await.sign_in();
    for _ in 0..3 {
        world.skip(59 * DAY);
        world.node.engine.tidy().await.unwrap();
        tokens = refresh(&world, &tokens).await.is(200);
    }
    world.skip(61 * DAY);
    refresh(&world, &tokens).await.fails(401, "sign_in_ended");
}

#[tokio::test]
async fn logging_out_ends_both_tokens_and_the_event_stream() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let (tokens, mut events) = (ana.sign_in(), ana.events(None).await);
    events.through("ready").await;
    world.visitor().post("/auth/logout", json!({ "refresh_token": tokens["refresh_token"] })).await.is(204);
    assert!(events.next().await.is_none());
    me(&world, &tokens).await.is(401);
    refresh(&world, &tokens).await.is(401);
}

#[tokio::test]
async fn a_browser_gets_its_refresh_token_only_as_a_cookie_that_other_sites_cannot_use() {
    let world = World::new().await;
    world.owner("ana").await;
    let browser = world.visitor().with_header("x-belfry-session", "cookie");
    let reply =
        browser.post("/auth/login", json!({ "email": "ana@example.com", "password": PASSWORD })).await;
    assert_eq!(reply.is(200)["refresh_token"], Value::Null);
    let (cookie, attributes) = reply.header("set-cookie").split_once(';').unwrap();
    assert!(attributes.contains("HttpOnly") && attributes.contains("SameSite=Strict"));
    world.visitor().with_header("cookie", cookie).post("/auth/refresh", json!({})).await.is(401);
    browser.with_header("cookie", cookie).post("/auth/refresh", json!({})).await.is(200);
}

#[tokio::test]
async fn passwords_and_refresh_tokens_are_stored_hashed() {
    let world = World::new().await;
    let tokens = world.owner("ana").await.sign_in();
    assert!(world.database.texts("SELECT password_hash FROM users").await[0].starts_with("$argon2id$"));
    assert!(
        !world.database.texts("SELECT hash FROM refresh_tokens").await[0]
            .contains(tokens.text("refresh_token"))
    );
}

#[tokio::test]
async fn a_password_works_however_the_keyboard_composes_its_letters() {
    let world = World::new().await;
    world
        .visitor()
        .create(
            "/auth/register",
            json!({ "email": "ana@example.com", "password": "caf\u{e9} au lait", "org_name": "Ana" }),
        )
        .await;
    world.visitor().log_in("ana", "cafe\u{301} au lait").await.is(200);
}
