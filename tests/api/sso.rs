//! Single sign-on against a provider that can be made to lie. The browser tests use a real one.

use aws_lc_rs::{
    digest::{SHA256, digest},
    signature::{Ed25519KeyPair, KeyPair},
};
use base64::{Engine, engine::general_purpose::URL_SAFE_NO_PAD as BASE64};

use crate::{checks::and, harness::*};

const VERIFIER: &str = "a-verifier-that-is-long-enough-to-be-one-0123456789";

struct Scene {
    world: World,
    provider: Target,
}

fn parameter(url: &str, name: &str) -> String {
    let query = url.split_once('?').unwrap().1;
    url::form_urlencoded::parse(query.as_bytes())
        .find(|(key, _)| key == name)
        .map_or(String::new(), |(_, value)| value.into())
}

impl Scene {
    async fn new(more: &[(&str, &str)]) -> Self {
        let provider = Target::start().await;
        let settings = [("BELFRY_OIDC_ISSUER", provider.url.as_str()), ("BELFRY_OIDC_CLIENT_ID", "belfry")];
        Self { world: World::with(&[&settings, more].concat()).await, provider }
    }

    fn answer(&self, claims: Value, signer: u8) {
        let [key, signer] = [1, signer].map(|seed| Ed25519KeyPair::from_seed_unchecked(&[seed; 32]).unwrap());
        let signed =
            [json!({ "alg": "EdDSA" }), claims].map(|part| BASE64.encode(part.to_string())).join(".");
        let url = &self.provider.url;
        let all = json!({
            "issuer": url, "authorization_endpoint": url, "token_endpoint": url, "jwks_uri": url,
            "keys": [{ "kty": "OKP", "crv": "Ed25519", "x": BASE64.encode(key.public_key()) }],
            "id_token": format!("{signed}.{}", BASE64.encode(signer.sign(signed.as_bytes()))), "access_token": "x",
        });
        self.provider.answer(move |_| axum::Json(all.clone()));
    }

    /// Where the browser ends up when the provider gives a token with these claims laid over good ones.
    async fn arrive(&self, claims: Value, signer: u8) -> String {
        self.answer(json!({}), 1);
        let (visitor, challenge) =
            (self.world.visitor(), BASE64.encode(digest(&SHA256, VERIFIER.as_bytes())));
        let start =
            visitor.open(&format!("/auth/sso/start?code_challenge={challenge}&state=mine&port=9")).await;
        let good = json!({ "iss": self.provider.url, "aud": "belfry", "sub": "1", "exp": time(START).0 / 1000 + 600,
            "nonce": parameter(start.header("location"), "nonce"), "email": "Ana@example.com", "email_verified": true });
        self.answer(and(&good, claims), signer);
        let callback =
            format!("/auth/sso/callback?code=c&state={}", parameter(start.header("location"), "state"));
        assert_eq!(visitor.open(&callback).await.status, 401);
        let browser = visitor.with_header("cookie", start.header("set-cookie").split(';').next().unwrap());
        browser.open(&callback).await.header("location").into()
    }

    async fn redeem(&self, place: &str, verifier: &str) -> Reply {
        self.world
            .visitor()
            .post("/auth/sso", json!({ "sso_code": parameter(place, "code"), "code_verifier": verifier }))
            .await
    }
}

#[tokio::test]
async fn a_code_signs_in_once_and_only_the_one_who_began() {
    let scene = Scene::new(&[("BELFRY_OPEN_SIGNUP", "false")]).await;
    let ana = scene.world.owner("ana").await;
    let place = scene.arrive(json!({}), 1).await;
    assert!(
        place.starts_with("http://127.0.0.1:9/?code=") && parameter(&place, "state") == "mine",
        "{place}"
    );
    scene.redeem(&place, "another").await.fails(401, "sso_failed");
    assert_eq!(scene.redeem(&place, VERIFIER).await.is(200)["user"]["id"], ana.sign_in()["user"]["id"]);
    scene.redeem(&place, VERIFIER).await.fails(401, "sso_failed");

    let renamed = scene.arrive(json!({ "email": "other@example.com" }), 1).await;
    assert_eq!(scene.redeem(&renamed, VERIFIER).await.is(200)["user"]["email"], "ana@example.com");
    let stranger = json!({ "sub": "2", "email": "bo@example.com" });
    assert!(parameter(&scene.arrive(stranger.clone(), 1).await, "error").contains("by invitation only"));
    ana.create("/invitations", json!({ "email": "bo@example.com", "role": "admin" })).await;
    let invited = scene.arrive(stranger.clone(), 1).await;
    assert_eq!(scene.redeem(&invited, VERIFIER).await.is(200)["organization"]["role"], "admin");
    let late = scene.arrive(stranger, 1).await;
    scene.world.skip(5 * MINUTE);
    scene.redeem(&late, VERIFIER).await.fails(401, "sso_failed");
}

#[tokio::test]
async fn a_token_that_is_not_for_this_attempt_or_an_address_that_nobody_proved_signs_nobody_in() {
    let scene = Scene::new(&[("BELFRY_OIDC_ORGANIZATION", "ana")]).await;
    scene.world.owner("ana").await;
    let bo = |more| and(&json!({ "email": "bo@example.com" }), more);
    for (claims, signer, words) in [
        (bo(json!({})), 2, "provider failed"),
        (bo(json!({ "aud": "other" })), 1, "provider failed"),
        (bo(json!({ "iss": "https://other.test" })), 1, "provider failed"),
        (bo(json!({ "nonce": "other" })), 1, "provider failed"),
        (bo(json!({ "exp": 1_000_000 })), 1, "provider failed"),
        (bo(json!({ "email_verified": false })), 1, "not confirmed your email"),
        (bo(json!({ "email_verified": null })), 1, "not confirmed your email"),
        (json!({}), 1, "Reset its password"),
    ] {
        let place = scene.arrive(claims.clone(), signer).await;
        assert!(
            parameter(&place, "error").contains(words) && parameter(&place, "code").is_empty(),
            "{claims}: {place}"
        );
    }
    let newcomer = scene.redeem(&scene.arrive(bo(json!({})), 1).await, VERIFIER).await.is(200);
    assert_eq!(
        [newcomer["organization"].text("slug"), newcomer["organization"].text("role")],
        ["ana", "member"]
    );
}

#[tokio::test]
async fn whoever_registered_an_address_without_proof_loses_the_account_to_its_owner() {
    let mut scene = Scene::new(&[]).await;
    let ana = scene.world.owner("ana").await;
    let squatter = scene.world.colleague(&ana, "bo", "member").await;
    let place = scene.arrive(json!({ "email": "bo@example.com" }), 1).await;
    assert_eq!(scene.redeem(&place, VERIFIER).await.is(200)["user"]["id"], squatter.sign_in()["user"]["id"]);
    assert_eq!(squatter.get("/auth/me").await.status, 401);
    squatter.log_in("bo", PASSWORD).await.fails(401, "invalid_credentials");
}
