//! A server in hosted mode beside the Stripe stand-in. Events wait until the test delivers them.

use std::{
    io::{BufRead, BufReader},
    ops::{Deref, DerefMut},
    process::{Child, Command, Stdio},
};

use reqwest::Method;

use super::*;

pub const WEBHOOK_SECRET: &str = "whsec_for_tests";

pub struct Hosted {
    world: World,
    stand_in: Child,
    pub stripe: Client,
}

impl Hosted {
    pub async fn new() -> Self {
        Self::with(&[]).await
    }

    pub async fn with(more: &[(&str, &str)]) -> Self {
        let mut command = Command::new("node");
        command
            .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/stripe/server.mjs"))
            .stdin(Stdio::piped())
            .stdout(Stdio::piped());
        let mut stand_in =
            command.spawn().expect("the Stripe stand-in needs Node.js; scripts/test installs it");
        let url = BufReader::new(stand_in.stdout.take().unwrap()).lines().next().unwrap().unwrap();
        let world = World::with(&[&Self::settings(&url), more].concat()).await;
        let hosted = Self { world, stand_in, stripe: Client::new(url) };
        let webhook_url = format!("{}/api/v1/billing/webhook", hosted.node.url());
        let setup = json!({ "webhook_url": webhook_url, "webhook_secret": WEBHOOK_SECRET, "now": time(START).seconds(), "auto_deliver": false });
        hosted.control("/setup", setup).await;
        hosted
    }

    pub fn settings(stripe_url: &str) -> [(&str, &str); 9] {
        [
            ("BELFRY_MODE", "hosted"),
            ("BELFRY_ALLOW_TARGETS", "127.0.0.1"),
            ("STRIPE_SECRET_KEY", "sk_test_for_tests"),
            ("STRIPE_WEBHOOK_SECRET", WEBHOOK_SECRET),
            ("STRIPE_API_BASE", stripe_url),
            ("STRIPE_PRO_MONTHLY_PRICE_ID", "price_pro_monthly"),
            ("STRIPE_PRO_YEARLY_PRICE_ID", "price_pro_yearly"),
            ("STRIPE_TEAM_MONTHLY_PRICE_ID", "price_team_monthly"),
            ("STRIPE_TEAM_YEARLY_PRICE_ID", "price_team_yearly"),
        ]
    }

    pub async fn control(&self, path: &str, body: Value) -> Value {
        Reply::of(self.stripe.request(Method::POST, &format!("/control{path}")).json(&body)).await.is(200)
    }

    /// The stand-in's `customers`, `sessions`, `subscriptions`, `invoices` or `requests`, oldest first.
    pub async fn at_stripe(&self, kind: &str) -> Vec<Value> {
        self.stripe.open("/control/state").await.is(200)[kind].as_array().unwrap().clone()
    }

    pub async fn latest(&self, kind: &str) -> Value {
        self.at_stripe(kind).await.pop().unwrap()
    }

    /// Does something to the latest of `kind`, such as `("customers", "/card")`.
    pub async fn control_latest(&self, kind: &str, action: &str, body: Value) -> Value {
        self.control(&format!("/{kind}/{}{action}", self.latest(kind).await.id()), body).await
    }

    pub async fn stripe_events(&self) -> Vec<Value> {
        self.stripe.open("/control/events").await.is(200).as_array().unwrap().clone()
    }

    /// Delivers the events that are waiting, in order.
    pub async fn deliver(&self) {
        self.deliver_these(json!({})).await;
    }

    pub async fn deliver_these(&self, request: Value) {
        let outcomes = self.control("/deliver", request).await;
        assert!(outcomes.as_array().unwrap().iter().all(|outcome| outcome["status"] == 200), "{outcomes}");
    }

    /// Moves both clocks, and delivers nothing.
    pub async fn pass_unheard(&mut self, seconds: u64) {
        self.skip(seconds);
        self.control("/advance", json!({ "seconds": seconds })).await;
    }

    pub async fn pass(&mut self, seconds: u64) {
        self.pass_unheard(seconds).await;
        self.deliver().await;
        self.step().await;
    }

    /// An owner on the free plan who has confirmed their address.
    pub async fn verified(&mut self, name: &str) -> Client {
        let owner = self.owner(name).await;
        let token = self.token_for(name, "/verify/").await;
        self.visitor().post("/auth/verify-email", json!({ "token": token })).await.is(204);
        owner
    }

    /// Goes through Checkout with this outcome, and returns where the browser is sent. No event is delivered.
    pub async fn check_out(&self, owner: &Client, plan_id: &str, form: &[(&str, &str)]) -> String {
        let checkout = owner.post("/billing/checkout", json!({ "plan_id": plan_id })).await.is(200);
        self.stripe.submit(checkout.text("checkout_url"), form).await.header("location").to_owned()
    }

    pub async fn subscribe(&self, owner: &Client, plan_id: &str) {
        self.check_out(owner, plan_id, &[("outcome", "paid")]).await;
        self.deliver().await;
    }

    /// A paying owner whose mail so far has been read.
    pub async fn customer(&mut self, name: &str, plan_id: &str) -> Client {
        let owner = self.verified(name).await;
        self.subscribe(&owner, plan_id).await;
        self.mail().await;
        owner
    }

    pub async fn subjects(&mut self) -> Vec<String> {
        self.mail().await.into_iter().map(|letter| letter.subject).collect()
    }
}

impl Client {
    /// The plan in force and the subscription's status: `pro active`.
    pub async fn standing(&self) -> String {
        let subscription = self.read("/billing/subscription").await;
        format!("{} {}", subscription.text("plan"), subscription.text("status"))
    }
}

impl Deref for Hosted {
    type Target = World;
    fn deref(&self) -> &World {
        &self.world
    }
}

impl DerefMut for Hosted {
    fn deref_mut(&mut self) -> &mut World {
        &mut self.world
    }
}

impl Drop for Hosted {
    fn drop(&mut self) {
        let _ = (self.stand_in.kill(), self.stand_in.wait());
    }
}
