//! Integrations: secret addresses at which other systems' alerts open and resolve incidents.

mod alertmanager;
mod format;
mod inbound;
mod json;
mod pagerduty;
mod routes;

pub use self::{inbound::inbound_routes, routes::routes};
use crate::{policies, prelude::*, secrets, services::Service, text};

text_enum! {
    pub enum IntegrationKind {
        Alertmanager = "alertmanager",
        Grafana = "grafana",
        Json = "json",
        /// Whatever can send to PagerDuty's Events API, version 2.
        PagerDuty = "pagerduty",
    }
}

record! {
    #[derive(Serialize, ToSchema)]
    pub struct Integration in "integrations" of Tenant {
        pub id: IntegrationId,
        pub name: String,
        kind: IntegrationKind,
        pub service_id: Option<ServiceId>,
        pub escalation_policy_id: Option<PolicyId>,
        #[serde(skip)]
        key_hash: String,
        /// To the minute.
        last_received_at: Option<Time>,
        /// Why the latest request was refused. Null once one is understood.
        last_error: Option<String>,
        created_at: Time,
    }
}

/// The only reply that has its key.
#[derive(Serialize, ToSchema)]
struct KeyedIntegration {
    #[serde(flatten)]
    integration: Integration,
    /// Where the sender posts.
    url: String,
    /// Also works as the `routing_key` of a request to `/v2/enqueue`.
    key: String,
}

impl Subject for Integration {
    const KIND: &str = "integration";
    const ON_PAGES: bool = false;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.id.0, &self.name)
    }
}

inputs! {
    NewIntegration, IntegrationPatch;
    required {
        name: String,
        kind: IntegrationKind,
    }
    optional {}
    nullable {
        /// The service that its incidents affect, whose policy, dependencies and maintenance then apply.
        service_id: ServiceId,
        /// Takes the place of the service's.
        escalation_policy_id: PolicyId,
    }
}

async fn create(change: &mut Change, new: NewIntegration) -> Result<KeyedIntegration> {
    let mut integration = Integration {
        id: IntegrationId::generate(),
        name: String::new(),
        kind: new.kind,
        service_id: None,
        escalation_policy_id: None,
        key_hash: String::new(),
        last_received_at: None,
        last_error: None,
        created_at: change.now,
    };
    apply(change, &mut integration, new.into()).await?;
    give_key(change, integration, "created").await
}

/// 32 characters of hex, which senders made for PagerDuty insist on.
async fn give_key(change: &mut Change, mut integration: Integration, verb: &str) -> Result<KeyedIntegration> {
    let key = format!("{:032x}", u128::from_be_bytes(secrets::random()));
    integration.key_hash = secrets::fingerprint(&key);
    change.put(&integration).await?;
    change.changed(verb, &integration).await?;
    Ok(KeyedIntegration { integration, url: format!("{}/in/{key}", change.app.config.public_url), key })
}

async fn update(change: &mut Change, id: IntegrationId, patch: IntegrationPatch) -> Result<Integration> {
    let mut integration = change.get(id).await?;
    apply(change, &mut integration, patch).await?;
    change.save(&integration).await?;
    change.changed("updated", &integration).await?;
    Ok(integration)
}

async fn apply(change: &mut Change, integration: &mut Integration, patch: IntegrationPatch) -> Result {
    text::set_checked(&mut integration.name, "name", patch.name, text::name)?;
    text::set(&mut integration.kind, patch.kind);
    text::set(&mut integration.service_id, patch.service_id);
    change.existing::<Service, _>("service_id", Vec::from_iter(integration.service_id), &[]).await?;
    policies::choose(change, &mut integration.escalation_policy_id, patch.escalation_policy_id).await
}

/// Its open incidents stay open, for people to resolve.
async fn delete(change: &mut Change, id: IntegrationId) -> Result {
    let integration: Integration = change.get(id).await?;
    change.delete::<Integration>(id).await?;
    change.deleted(&integration).await
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fuzz_alerts() {
        let examples = [
            r#"{"alerts":[{"status":"firing","fingerprint":"a1","labels":{"alertname":"Disk","severity":"critical"},
                "annotations":{"summary":"Full","description":"99"},"generatorURL":"https://a.test","startsAt":"2026-03-01T09:00:00Z"}]}"#,
            r#"{"ruleId":1,"ruleName":"Disk","state":"alerting","title":"Full","message":"99"}"#,
            r#"{"event_action":"trigger","dedup_key":"a","payload":{"summary":"Full","severity":"error","custom_details":{"n":1}}}"#,
            r#"{"title":"Full","status":"firing","key":"a","severity":"major","body":"99"}"#,
        ];
        crate::fuzz::text(&examples, |input| {
            if let Ok(body) = serde_json::from_str(input) {
                let _ = (alertmanager::read(&body), pagerduty::read(&body), json::read(&body));
            }
        });
    }
}
