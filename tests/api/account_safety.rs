//! Passwords, second factors, devices and the limits on mail.

use std::{
    io::Write,
    process::{Command, Stdio},
};

use crate::harness::*;

const NEW_PASSWORD: &str = "a fresh password";

/// RFC 6238 by Python's own HMAC, so that the server's library is not checked against itself.
fn code(secret: &str, seconds: i64) -> String {
    let program = "import base64,hmac,sys; d=hmac.digest(base64.b32decode(sys.argv[1]),(int(sys.argv[2])//30).to_bytes(8,'big'),'sha1'); \
                   print('%06d'%((int.from_bytes(d[d[-1]&15:][:4],'big')&0x7fffffff)%10**6),end='')";
    String::from_utf8(
        Command::new("/usr/bin/python3")
            .args(["-c", program, secret, &seconds.to_string()])
            .output()
            .unwrap()
            .stdout,
    )
    .unwrap()
}

#[tokio::test]
async fn a_reset_link_works_once_survives_a_scanner_and_signs_every_device_out() {
    let (mut world, smtp) = World::with_smtp().await;
    let (ana, visitor) = (world.owner("ana").await, world.visitor());
    for email in ["nobody@example.com", " ANA@example.com", "ana@example.com"] {
        visitor.post("/auth/forgot-password", json!({ "email": email })).await.is(204);
    }
    let waiting =
        world.database.texts("SELECT job FROM outbox UNION SELECT hash FROM one_time_tokens").await.concat();
    world.step().await;
    let links: Vec<_> = smtp.take().iter().map(|letter| letter.link("/account/reset/")).collect();
    assert!(links.len() == 2 && !waiting.contains(links[0].rsplit('/').next().unwrap()));

    assert!(visitor.html(&links[0]).await.contains("New password"));
    assert!(visitor.submit(&links[0], &[("password", "short")]).await.text.contains("Use 8 to"));
    visitor.submit(&links[0], &[("password", NEW_PASSWORD)]).await.is(200);
    for link in &links {
        visitor.submit(link, &[("password", "somebody else's")]).await.is(404);
    }
    ana.get("/auth/me").await.is(401);
    visitor.log_in("ana", PASSWORD).await.is(401);
    visitor.log_in("ana", NEW_PASSWORD).await.is(200);
    world.step().await;
    assert_eq!(smtp.envelopes(), ["ana@example.com: Your password was changed"]);
}

#[tokio::test]
async fn a_token_serves_one_purpose_and_expires() {
    let mut world = World::new().await;
    let (ana, visitor) = (world.owner("ana").await, world.visitor());
    let reset = async |token| {
        visitor.post("/auth/reset-password", json!({ "token": token, "password": NEW_PASSWORD })).await
    };
    ana.post("/account/resend-verification", json!({})).await.is(204);
    reset(world.token_for("ana", "/verify/").await).await.fails(404, "link_invalid");
    visitor.post("/auth/forgot-password", json!({ "email": "ana@example.com" })).await.is(204);
    let token = world.token_for("ana", "/reset/").await;
    world.skip(HOUR);
    reset(token).await.fails(404, "link_invalid");
}

#[tokio::test]
async fn changing_the_password_keeps_this_device_and_a_device_can_be_revoked() {
    let world = World::new().await;
    let ana = world.owner("ana").await;
    let device = async |name, password| {
        world
            .visitor()
            .signed_in(world.visitor().with_header("user-agent", name).log_in("ana", password).await.is(200))
    };
    let laptop = device("Laptop", PASSWORD).await;
    ana.post("/account/password", json!({ "current_password": "wrong", "new_password": NEW_PASSWORD }))
        .await
        .blames("current_password");
    ana.post("/account/password", json!({ "current_password": PASSWORD, "new_password": NEW_PASSWORD }))
        .await
        .is(204);
    laptop.get("/auth/me").await.is(401);

    world.skip(1);
    let phone = device("Phone", NEW_PASSWORD).await;
    let mut events = phone.events(None).await;
    events.through("ready").await;
    let devices = ana.list("/account/devices").await;
    assert_eq!(
        (devices.len(), devices[0].text("user_agent"), &devices[1]["is_current"]),
        (2, "Phone", &json!(true))
    );
    ana.remove("/account/devices", &devices[0]).await;
    assert!(events.next().await.is_none());
    phone.get("/auth/me").await.is(401);
}

#[tokio::test]
async fn with_a_second_factor_each_code_and_recovery_code_signs_in_once() {
    let mut world = World::new().await;
    let (ana, visitor) = (world.owner("ana").await, world.visitor());
    let log_in = async |code: &str| {
        visitor
            .post("/auth/login", json!({ "email": "ana@example.com", "password": PASSWORD, "code": code }))
            .await
    };
    let password = json!({ "password": PASSWORD });
    let setup = ana.post("/account/totp", password.clone()).await.is(200);
    assert!(
        setup.text("otpauth_url").contains(setup.text("secret")) && setup.text("qr_svg").contains("<svg")
    );
    log_in("").await.is(200);
    let code_at = |offset| code(setup.text("secret"), time(START).seconds() + offset);
    ana.post("/account/totp/enable", json!({ "code": code_at(90) })).await.blames("code");
    let recovery =
        ana.post("/account/totp/enable", json!({ "code": code_at(0) })).await.is(200)["recovery_codes"]
            .clone();
    ana.post("/account/totp", password.clone()).await.fails(409, "conflict");

    log_in("").await.fails(401, "totp_required");
    log_in(&code_at(0)).await.fails(401, "invalid_code");
    world.skip(30);
    let spaced = format!("{} {}", &code_at(30)[..3], &code_at(30)[3..]);
    let (first, second) = tokio::join!(log_in(&spaced), log_in(&spaced));
    assert_eq!(first.status + second.status, 200 + 401);
    let typed = recovery[0].as_str().unwrap().to_uppercase();
    assert_eq!((log_in(&typed).await.status, log_in(&typed).await.status), (200, 401));
    ana.post("/account/totp/recovery-codes", password.clone()).await.is(200);
    log_in(recovery[1].as_str().unwrap()).await.is(401);

    visitor.post("/auth/forgot-password", json!({ "email": "ana@example.com" })).await.is(204);
    visitor
        .post(
            "/auth/reset-password",
            json!({ "token": world.token_for("ana", "/reset/").await, "password": PASSWORD }),
        )
        .await
        .is(204);
    log_in("").await.fails(401, "totp_required");
    world.skip(30);
    visitor
        .signed_in(log_in(&code_at(60)).await.is(200))
        .post("/account/totp/disable", password)
        .await
        .is(204);
    log_in("").await.is(200);
}

#[tokio::test]
async fn in_hosted_mode_an_unverified_account_makes_us_mail_nobody_else() {
    let mut hosted = Hosted::new().await;
    let (ana, visitor) = (hosted.owner("ana").await, hosted.visitor());
    let link = hosted.mail().await[0].link("/account/verify/");
    hosted.subscribe(&ana, "pro_monthly").await;
    visitor.open(&link).await.is(200);
    let stranger = json!({ "email": "stranger@example.com" });
    ana.post("/invitations", stranger.clone()).await.fails(403, "email_unverified");
    ana.api_key("read_write")
        .await
        .post("/subscribers", stranger.clone())
        .await
        .fails(403, "email_unverified");
    visitor.submit("/p/ana/subscribe", &[("email", "stranger@example.com")]).await.is(403);
    assert!(hosted.mail().await.iter().all(|letter| letter.to == "ana@example.com"));

    ana.post("/account/totp", json!({ "password": PASSWORD })).await.fails(403, "email_unverified");

    visitor.submit(&link, &[]).await.is(200);
    assert_eq!(ana.create("/invitations", stranger.clone()).await["url"], Value::Null);
    ana.create("/subscribers", stranger).await;
}

#[tokio::test]
async fn public_sign_up_and_mail_sending_routes_are_rate_limited() {
    let world = World::with(&[("BELFRY_RATE_LIMITS", "on"), ("BELFRY_TRUSTED_PROXIES", "127.0.0.1")]).await;
    let ana = world.owner("ana").await;
    let from = |client: u32| world.visitor().with_header("x-forwarded-for", &format!("192.0.2.{client}"));
    from(0).open("/p/ana").await.is(200);
    // The number of requests that pass. Limits refill on the real clock, so it is at least the burst.
    async fn passed(send: impl AsyncFn(u32) -> Reply) -> u32 {
        for n in 0..1000 {
            if send(n).await.status == 429 {
                return n;
            }
        }
        panic!("never limited");
    }
    assert_eq!(
        passed(async |n| from(n).post("/auth/forgot-password", json!({ "email": "bo@example.com" })).await)
            .await,
        5
    );
    assert_eq!(passed(async |_| ana.post("/account/resend-verification", json!({})).await).await, 5);
    assert!(
        passed(async |n| from(101)
            .submit("/p/ana/subscribe", &[("email", &format!("{n}@example.com"))])
            .await)
        .await
            >= 10
    );
    assert!(
        passed(async |_| from(102).post("/auth/register", json!({ "email": "", "password": "" })).await)
            .await
            >= 20
    );
    assert!(
        passed(async |n| ana.post("/invitations", json!({ "email": format!("{n}@example.com") })).await)
            .await
            >= 50
    );
    assert!(passed(async |n| from(103).open(&format!("/p/nobody-{n}")).await).await >= 120);
    from(103).open("/p/ana").await.is(200);
    let link = format!("/s/confirm/{}/forged", uuid::Uuid::now_v7());
    assert!(passed(async |_| from(104).submit(&link, &[]).await).await >= 120);
}

#[tokio::test]
async fn the_admin_command_resets_a_password_and_names_the_operator() {
    let mut server = Process::new(&[]).await;
    let visitor = server.start("serve").await;
    let ana = visitor.register("ana").await;
    assert!(server.refusal(&["admin", "operator", "bo@example.com"]).contains("no account has the address"));
    for (flags, status) in [(&[][..], 200), (&["--revoke"], 403)] {
        assert!(
            server
                .command(&["admin", "operator", " Ana@example.com"])
                .args(flags)
                .output()
                .unwrap()
                .status
                .success()
        );
        ana.get("/admin/subscriptions").await.is(status);
    }

    let printed = server
        .command(&["admin", "reset-password", "ana@example.com", "--disable-totp"])
        .output()
        .unwrap()
        .stdout;
    ana.get("/auth/me").await.is(401);
    visitor.log_in("ana", String::from_utf8(printed).unwrap().trim()).await.is(200);
    let mut command = server.command(&["admin", "reset-password", "ana@example.com", "--password-stdin"]);
    let mut child = command.stdin(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap();
    write!(child.stdin.take().unwrap(), "{NEW_PASSWORD}\r\n").unwrap();
    assert!(child.wait().unwrap().success());
    visitor.log_in("ana", NEW_PASSWORD).await.is(200);
}

#[tokio::test]
async fn an_unconfirmed_address_gets_its_first_alerts_but_no_flood() {
    let mut world = World::with(&[("BELFRY_MODE", "hosted"), ("BELFRY_RATE_LIMITS", "on")]).await;
    let ana = world.owner("ana").await;
    world.mail().await;
    for _ in 0..8 {
        ana.create("/incidents", json!({ "title": "Buy now" })).await;
    }
    assert_eq!(world.mail().await.len(), 6);
    let timeline = format!("/incidents/{}/timeline", ana.list("/incidents").await[0].id());
    assert!(ana.read(&timeline).await.to_string().contains("held back"));
}
