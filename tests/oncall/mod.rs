//! The right person is woken, and no page is lost.

mod channels;
mod crashes;
mod escalation;
mod inbound;
mod people;
mod quiet;
mod room;
mod schedules;
mod sms;
mod stand_ins;

use std::ops::{Deref, DerefMut};

use crate::harness::*;

/// Ana owns the organization. Bo and Cy are its members.
pub struct Team {
    world: World,
    pub ana: Client,
    pub bo: Client,
    pub cy: Client,
}

impl Client {
    fn member_id(&self) -> Value {
        self.sign_in()["organization"]["member_id"].clone()
    }

    /// A service with a policy of these steps.
    async fn escalated_service(&self, steps: Value, repeat_count: u32) -> Value {
        let policy = self
            .create(
                "/escalation-policies",
                json!({ "name": "Main", "steps": steps, "repeat_count": repeat_count }),
            )
            .await;
        self.create("/services", json!({ "name": "Shop", "escalation_policy_id": policy.id() })).await
    }

    async fn trouble(&self, service: &Value) -> Value {
        self.create("/incidents", json!({ "title": "Trouble", "service_ids": [service.id()] })).await
    }

    async fn timeline(&self, incident: &Value) -> Vec<String> {
        let entries = self.list(&format!("/incidents/{}/timeline", incident.id())).await;
        entries.iter().map(|entry| entry.text("text").to_owned()).collect()
    }
}

impl World {
    /// Lets time pass, and returns the mail of that time as `name: subject`.
    async fn mail_after(&mut self, seconds: u64) -> Vec<String> {
        self.step().await;
        self.skip(seconds);
        self.mail().await.iter().map(|letter| letter.envelope().replace("@example.com", "")).collect()
    }
}

impl Team {
    async fn new() -> Self {
        let mut world = World::new().await;
        let ana = world.owner("ana").await;
        let (bo, cy) =
            (world.colleague(&ana, "bo", "member").await, world.colleague(&ana, "cy", "member").await);
        world.mail().await;
        Self { world, ana, bo, cy }
    }

    /// Bo first, and five minutes later Cy.
    async fn bo_then_cy(&self, repeat_count: u32) -> Value {
        let step = |person: &Client| json!({ "member_ids": [person.member_id()], "delay_minutes": 5 });
        self.ana.escalated_service(json!([step(&self.bo), step(&self.cy)]), repeat_count).await
    }
}

impl Deref for Team {
    type Target = World;
    fn deref(&self) -> &World {
        &self.world
    }
}

impl DerefMut for Team {
    fn deref_mut(&mut self) -> &mut World {
        &mut self.world
    }
}

const NO_MAIL: [&str; 0] = [];
