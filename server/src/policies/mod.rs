//! Escalation policies: whom to page, in which order, and how long to wait for each. `paging` runs them.

mod routes;

pub use self::routes::routes;
use crate::{channels::Channel, members::Membership, plans::Feature, prelude::*, schedules::Schedule, text};

record! {
    #[derive(Serialize, ToSchema)]
    #[schema(as = EscalationPolicy)]
    pub struct Policy in "escalation_policies" of Tenant {
        pub id: PolicyId,
        pub name: String,
        #[schema(value_type = Vec<Step>)]
        pub steps: Stored<Vec<Step>>,
        pub repeat_count: i64,
        created_at: Time,
    }
}

/// Its lists may name what has been deleted since, which is passed over.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
#[schema(as = EscalationStep)]
pub struct Step {
    #[serde(default)]
    pub member_ids: Vec<MemberId>,
    #[serde(default)]
    pub schedule_ids: Vec<ScheduleId>,
    #[serde(default)]
    pub channel_ids: Vec<ChannelId>,
    /// How long to wait for an acknowledgement before the next step: 1 to 1,440. Defaults to 10.
    #[serde(default = "usual_delay")]
    pub delay_minutes: i64,
}

fn usual_delay() -> i64 {
    10
}

impl Subject for Policy {
    const KIND: &str = "policy";
    const ON_PAGES: bool = false;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.id.0, &self.name)
    }
}

inputs! {
    NewEscalationPolicy, EscalationPolicyPatch;
    required {
        name: String,
    }
    optional {
        /// Up to 20. When they run out, the owners are paged.
        steps: Vec<Step>,
        /// How many more times to go through the steps: 0 to 9. Defaults to 0.
        repeat_count: i64,
    }
}

pub async fn create(change: &mut Change, patch: EscalationPolicyPatch) -> Result<Policy> {
    change.plan().feature(Feature::OnCall)?;
    let blank = Policy {
        id: PolicyId::generate(),
        name: String::new(),
        steps: Stored::default(),
        repeat_count: 0,
        created_at: change.now,
    };
    store(change, blank, patch, "created").await
}

pub async fn update(change: &mut Change, id: PolicyId, patch: EscalationPolicyPatch) -> Result<Policy> {
    let policy = change.get(id).await?;
    store(change, policy, patch, "updated").await
}

async fn store(
    change: &mut Change,
    mut policy: Policy,
    patch: EscalationPolicyPatch,
    verb: &str,
) -> Result<Policy> {
    text::set_checked(&mut policy.name, "name", patch.name, text::name)?;
    text::set(
        &mut policy.repeat_count,
        patch.repeat_count.map(|count| text::within("repeat_count", count, 0..=9)).transpose()?,
    );
    if let Some(steps) = patch.steps {
        policy.steps.0 = checked(change, steps, &policy.steps).await?;
    }
    change.put(&policy).await?;
    change.changed(verb, &policy).await?;
    Ok(policy)
}

async fn checked(db: &mut Tenant, steps: Vec<Step>, before: &[Step]) -> Result<Vec<Step>> {
    fn held<T: Clone>(steps: &[Step], list: fn(&Step) -> &Vec<T>) -> Vec<T> {
        steps.iter().flat_map(list).cloned().collect()
    }
    if steps.len() > 20 {
        return Err(Error::invalid("steps", "Use at most 20 steps."));
    }
    let mut checked = Vec::new();
    for (index, step) in steps.into_iter().enumerate() {
        let field = |name| format!("steps[{index}].{name}");
        checked.push(Step {
            member_ids: db
                .existing::<Membership, _>(
                    &field("member_ids"),
                    step.member_ids,
                    &held(before, |step| &step.member_ids),
                )
                .await?,
            schedule_ids: db
                .existing::<Schedule, _>(
                    &field("schedule_ids"),
                    step.schedule_ids,
                    &held(before, |step| &step.schedule_ids),
                )
                .await?,
            channel_ids: db
                .existing::<Channel, _>(
                    &field("channel_ids"),
                    step.channel_ids,
                    &held(before, |step| &step.channel_ids),
                )
                .await?,
            delay_minutes: text::within(&field("delay_minutes"), step.delay_minutes, 1..=1440)?,
        });
    }
    Ok(checked)
}

/// Its services go back to telling everybody, also in the middle of an escalation.
pub async fn delete(change: &mut Change, id: PolicyId) -> Result {
    let policy: Policy = change.get(id).await?;
    change.delete::<Policy>(id).await?;
    change.deleted(&policy).await
}

/// Sets which policy something has, if a request says.
pub async fn choose(
    change: &mut Change,
    slot: &mut Option<PolicyId>,
    given: Option<Option<PolicyId>>,
) -> Result {
    if let Some(id) = given.flatten().filter(|id| Some(*id) != *slot) {
        change.existing::<Policy, _>("escalation_policy_id", vec![id], &[]).await?;
        change.plan().feature(Feature::OnCall)?;
    }
    text::set(slot, given);
    Ok(())
}
