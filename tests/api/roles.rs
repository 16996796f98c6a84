//! Every route against every role and both kinds of API key. A route that is not listed here fails the test.

use reqwest::Method;

use super::schema::operations;
use crate::harness::*;

/// Who may call what: `m`ember, `a`dmin, `o`wner, `r`ead-only key, read-`w`rite key.
const ALLOWED: [(&str, &str); 7] = [
    (
        "maorw",
        "GET /billing/subscription, GET /channels, GET /channels/{id}, GET /dashboard, GET /events, GET /incidents,
         GET /incidents/{id}, GET /incidents/{id}/timeline, GET /members, GET /members/{id}, GET /monitors,
         GET /monitors/{id}, GET /monitors/{id}/results, GET /pages, GET /pages/{id}, GET /services, GET /services/{id},
         GET /services/{id}/uptime, GET /settings, GET /subscribers, GET /subscribers/{id}, GET /billing/sms, GET /deliveries,
         GET /escalation-policies, GET /escalation-policies/{id}, GET /incident-templates, GET /incident-templates/{id},
         GET /incident-updates, GET /integrations, GET /integrations/{id}, GET /maintenances, GET /maintenances/{id},
         GET /monitors/{id}/latency, GET /overrides, GET /overrides/{id}, GET /pages/{id}/branding, GET /pages/{id}/domain,
         GET /reports/incidents.csv, GET /reports/uptime, GET /reports/uptime.csv, GET /schedules, GET /schedules/{id},
         GET /schedules/{id}/shifts, GET /monitors/{id}/locations, GET /probes, GET /probes/{id}",
    ),
    (
        "maow",
        "POST /incidents, PATCH /incidents/{id}, DELETE /incidents/{id}, POST /incidents/{id}/acknowledge,
         POST /incidents/{id}/updates, POST /monitors/{id}/check, POST /deliveries/{id}/retry, POST /incident-templates,
         PATCH /incident-templates/{id}, DELETE /incident-templates/{id}, PATCH /incident-updates/{id}, POST /incidents/preview,
         POST /incidents/{id}/escalate, POST /incidents/{id}/notes, PATCH /incidents/{id}/postmortem, POST /incidents/{id}/reassign,
         POST /incidents/{id}/snooze, POST /maintenances, PATCH /maintenances/{id}, DELETE /maintenances/{id},
         POST /maintenances/{id}/end, POST /overrides, PATCH /overrides/{id}, DELETE /overrides/{id}, POST /schedules/{id}/note",
    ),
    (
        "mao",
        "GET /auth/me, PATCH /account, POST /account/delete, GET /account/devices, DELETE /account/devices/{id},
         POST /account/password, POST /account/resend-verification, POST /account/totp, POST /account/totp/disable,
         POST /account/totp/enable, POST /account/totp/recovery-codes, POST /invitations/accept, GET /organizations,
         POST /organizations, GET /organizations/{id}, POST /account/presence, GET /contact, PATCH /contact, POST /contact/drill,
         POST /contact/reset-calendar, POST /pages/{id}/pass",
    ),
    ("aorw", "GET /audit-log, GET /config, GET /export, GET /subscribers/export"),
    (
        "aow",
        "POST /channels, PATCH /channels/{id}, DELETE /channels/{id}, POST /channels/{id}/test, POST /monitors,
         PATCH /monitors/{id}, DELETE /monitors/{id}, POST /pages, PATCH /pages/{id}, DELETE /pages/{id}, POST /services,
         POST /services/reorder, PATCH /services/{id}, DELETE /services/{id}, PATCH /settings, POST /subscribers,
         PATCH /subscribers/{id}, DELETE /subscribers/{id}, POST /subscribers/{id}/confirm, POST /subscribers/import,
         POST /escalation-policies, PATCH /escalation-policies/{id}, DELETE /escalation-policies/{id}, POST /integrations,
         PATCH /integrations/{id}, DELETE /integrations/{id}, POST /integrations/{id}/replace-key, POST /monitors/bulk,
         PATCH /pages/{id}/branding, POST /pages/{id}/domain/verify, POST /pages/{id}/preview, POST /schedules,
         PATCH /schedules/{id}, DELETE /schedules/{id}, POST /monitors/try, POST /monitors/{id}/replace-ping-url,
         POST /config/apply, POST /imports, POST /probes, PATCH /probes/{id}, DELETE /probes/{id}, POST /probes/{id}/replace-token",
    ),
    (
        "ao",
        "GET /api-keys, POST /api-keys, GET /api-keys/{id}, PATCH /api-keys/{id}, DELETE /api-keys/{id}, POST /billing/cancel,
         POST /billing/change-plan, POST /billing/checkout, POST /billing/portal, POST /billing/reactivate, GET /invitations,
         POST /invitations, GET /invitations/{id}, PATCH /invitations/{id}, DELETE /invitations/{id}, PATCH /members/{id},
         DELETE /members/{id}, PATCH /organizations/{id}, POST /billing/sms/checkout",
    ),
    ("o", "DELETE /organizations/{id}, POST /organizations/{id}/transfer"),
];
const OPERATOR_ONLY: &str =
    "GET /admin/subscriptions, GET /admin/probes, POST /admin/probes, PATCH /admin/probes/{id},
    DELETE /admin/probes/{id}, POST /admin/probes/{id}/replace-token";

#[tokio::test]
async fn every_route_admits_exactly_the_roles_that_it_should() {
    let (mut world, target) = (World::new().await, Target::start().await);
    let owner = world.owner("ana").await;
    let bystander = world.colleague(&owner, "bystander", "member").await;
    let callers = [
        ('r', owner.api_key("read_only").await),
        ('w', owner.api_key("read_write").await),
        ('m', world.colleague(&owner, "bo", "member").await),
        ('a', world.colleague(&owner, "cy", "admin").await),
        ('o', owner.clone()),
    ];
    let mut operations = operations(&world, "roles", &target).await;
    operations.sort_by_key(|operation| operation.name() == "DELETE /organizations/{id}");
    let unknown = uuid::Uuid::now_v7().to_string();

    for operation in operations.iter().filter(|operation| !operation.is_public) {
        let name = operation.name();
        let listed = ALLOWED
            .iter()
            .chain([&("", OPERATOR_ONLY)])
            .find(|(_, routes)| routes.split(',').any(|route| route.trim() == name));
        let (allowed, _) = listed.unwrap_or_else(|| panic!("say who may call {name}"));
        let path = match operation.path.as_str() {
            "/members/{id}" if operation.method == Method::DELETE => bystander.member_path(),
            path if path.starts_with("/organizations") => operation.path_with(&owner.organization_id()),
            _ => operation.path_with(&unknown),
        };
        let required = operation.id_fields.iter().filter(|field| field.is_required);
        let body = required
            .fold(operation.body.clone().unwrap_or(json!({})), |body, field| field.set(&body, &unknown));
        for (letter, caller) in &callers {
            let request = caller.request(operation.method.clone(), &format!("/api/v1{path}"));
            let request = if operation.body.is_some() { request.json(&body) } else { request };
            let status = request.send().await.unwrap().status().as_u16();
            assert!(status != 401 && status < 500, "{name} as {letter}: {status}");
            assert_eq!(status != 403, allowed.contains(*letter), "{name} as {letter}: {status}");
        }
    }
}
