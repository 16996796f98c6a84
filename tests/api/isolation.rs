//! A tenant sees only its own data. The routes come from the OpenAPI document, so a new one is covered at once.

use std::collections::BTreeSet;

use reqwest::Method;

use super::schema::{Operation, collection_of, ids_in, operations};
use crate::harness::*;

/// Opening a route to everybody takes an edit here.
const PUBLIC: [&str; 14] = [
    "POST /auth/forgot-password",
    "POST /auth/invitation",
    "POST /auth/login",
    "POST /auth/logout",
    "POST /auth/refresh",
    "POST /auth/register",
    "POST /auth/reset-password",
    "POST /auth/sso",
    "POST /auth/verify-email",
    "GET /billing/cancelled",
    "GET /billing/plans",
    "GET /billing/success",
    "POST /billing/webhook",
    "GET /server",
];

/// The routes under these are about a person or the server, and take no `X-Organization`.
const NOT_A_TENANTS: [&str; 5] = ["/account", "/admin", "/auth", "/invitations/accept", "/organizations"];

/// An organization with one of everything that the API can create.
struct Furnished {
    client: Client,
    colleague: Client,
    operations: Vec<Operation>,
    ids: BTreeSet<String>,
}

impl Furnished {
    async fn new(world: &mut World, name: &str, target: &Target) -> Self {
        let client = world.owner(name).await;
        let colleague = world.colleague(&client, &format!("{name}-colleague"), "member").await;
        let mut operations = operations(world, name, target).await;
        // Regions belong to no tenant, and the test of roles keeps tenants away from them.
        operations.retain(|operation| {
            !operation.path.starts_with("/admin/probes/{id}") && operation.name() != "POST /admin/probes"
        });
        let mut tenant = Self { client, colleague, operations, ids: BTreeSet::new() };
        let has_items = |operation: &&Operation| {
            tenant.operations.iter().any(|other| other.path == format!("{}/{{id}}", operation.path))
        };
        let mut wanted: Vec<_> = tenant
            .operations
            .iter()
            .filter(|operation| operation.method == Method::POST)
            .filter(has_items)
            .collect();
        // What needs another object's id comes after what does not.
        wanted.sort_by_key(|operation| operation.id_fields.iter().filter(|field| field.is_required).count());
        for operation in wanted {
            tenant.valid_request(operation, None).await;
        }
        // The incident's message to the channel fails, which makes a delivery.
        target.status(500);
        world.step().await;
        tenant.ids = ids_in(&tenant.everything().await).map(str::to_owned).collect();
        tenant
    }

    async fn ids_of(&self, collection: &str) -> Vec<String> {
        let ids: Vec<_> =
            self.client.list(collection).await.iter().map(|item| item.id().to_owned()).collect();
        assert!(!ids.is_empty(), "with nothing in {collection} to aim at, a refusal would prove nothing");
        ids
    }

    /// The operation's path for each of the tenant's objects.
    async fn paths(&self, operation: &Operation) -> Vec<String> {
        match operation.path.split_once("/{id}") {
            Some((collection, _)) => {
                self.ids_of(collection).await.iter().map(|id| operation.path_with(id)).collect()
            }
            None => vec![operation.path.clone()],
        }
    }

    /// All that the tenant can read.
    async fn everything(&self) -> String {
        let mut seen = String::new();
        for operation in self
            .operations
            .iter()
            .filter(|operation| operation.method == Method::GET && !operation.is_stream())
        {
            for path in self.paths(operation).await {
                let reply = self.client.get(&path).await;
                seen.extend((reply.status == 200).then_some(reply.text));
            }
        }
        seen
    }

    /// Finds, among the tenant's own ids, a request that the route accepts with `field` set.
    async fn valid_request(&self, operation: &Operation, field: Option<&str>) -> (String, Value) {
        let mut bodies = vec![operation.body.clone().unwrap_or(json!({}))];
        for needed in
            operation.id_fields.iter().filter(|each| each.is_required || Some(each.name.as_str()) == field)
        {
            let ids = self.ids_of(collection_of(&needed.name)).await;
            bodies = bodies.iter().flat_map(|body| ids.iter().map(|id| needed.set(body, id))).collect();
        }
        let mut refusals = BTreeSet::new();
        for path in self.paths(operation).await {
            for body in &bodies {
                let reply = self.client.call(operation.method.clone(), &path, Some(body)).await;
                // A conflict is with the object that an earlier, equal request made: the ids were accepted.
                if reply.status < 300 || reply.status == 409 {
                    // In case the request was one that gave the organization away.
                    self.colleague.patch(&self.client.member_path(), json!({ "role": "owner" })).await;
                    return (path, body.clone());
                }
                refusals.insert(reply.text);
            }
        }
        panic!(
            "no request to {} was accepted, so a refusal would prove nothing: {refusals:#?}",
            operation.name()
        );
    }
}

#[tokio::test]
async fn no_route_gives_anything_to_an_anonymous_caller() {
    let (mut world, target) = (World::new().await, Target::start().await);
    let first = Furnished::new(&mut world, "first", &target).await;
    let (public, private): (Vec<_>, Vec<_>) =
        first.operations.iter().partition(|operation| operation.is_public);
    assert_eq!(public.iter().map(|operation| operation.name()).collect::<Vec<_>>(), PUBLIC);

    let before = first.everything().await;
    let visitor = world.visitor().with_header("x-organization", "first");
    for operation in private {
        for path in first.paths(operation).await {
            visitor
                .call(operation.method.clone(), &path, operation.body.as_ref())
                .await
                .fails(401, "unauthorized");
        }
    }
    assert_eq!(first.everything().await, before);
}

#[tokio::test]
async fn no_route_gives_anything_to_another_tenant() {
    let (mut world, target) = (World::new().await, Target::start().await);
    let (first, second) = (
        Furnished::new(&mut world, "tenant-one", &target).await,
        Furnished::new(&mut world, "tenant-two", &target).await,
    );
    let before = first.everything().await;
    let leaks = |text: &str| text.contains("tenant-one") || ids_in(text).any(|id| first.ids.contains(id));
    assert!(leaks(&before));
    let refused = async |client: &Client, operation: &Operation, path: &str, body: Option<&Value>| {
        let reply = client.call(operation.method.clone(), path, body).await;
        assert!(
            reply.status == 404 && !leaks(&reply.text),
            "{} at {path} with {body:?}: {reply:?}",
            operation.name()
        );
    };

    for operation in second.operations.iter().filter(|operation| !operation.is_public) {
        let (own_path, own_body) = match operation.path.split_once("/{id}") {
            Some((collection, _)) => match operation.method == Method::DELETE {
                true => (operation.path_with(second.client.list(collection).await[0].id()), json!({})),
                false => second.valid_request(operation, None).await,
            },
            None => (operation.path.clone(), operation.body.clone().unwrap_or(json!({}))),
        };
        if !NOT_A_TENANTS.iter().any(|prefix| operation.path.starts_with(prefix)) {
            for name in ["tenant-one", &first.client.organization_id()] {
                refused(
                    &second.client.with_header("x-organization", name),
                    operation,
                    &own_path,
                    Some(&own_body),
                )
                .await;
            }
        }
        if operation.path.contains("{id}") {
            for path in first.paths(operation).await {
                refused(&second.client, operation, &path, Some(&own_body)).await;
            }
        }
        for filter in &operation.id_filters {
            for id in first.ids_of(collection_of(filter)).await {
                let reply = second
                    .client
                    .call(
                        operation.method.clone(),
                        &format!("{own_path}?{filter}={id}"),
                        operation.body.as_ref(),
                    )
                    .await;
                assert!(
                    reply.status == 404 || reply.json()["items"] == json!([]),
                    "{} by {filter}: {reply:?}",
                    operation.name()
                );
            }
        }
        for field in &operation.id_fields {
            let (path, body) = second.valid_request(operation, Some(&field.name)).await;
            for id in &first.ids_of(collection_of(&field.name)).await {
                refused(&second.client, operation, &path, Some(&field.set(&body, id))).await;
            }
        }
        if operation.method == Method::GET && !operation.is_stream() {
            assert!(
                !leaks(&second.client.with_header("x-organization", "tenant-one").get(&own_path).await.text),
                "{}",
                operation.name()
            );
            assert!(!leaks(&second.client.get(&own_path).await.text), "{}", operation.name());
        }
    }
    let theirs = async |field| first.ids_of(collection_of(field)).await;
    let channel_ids = first.ids_of("/channels").await;
    for step in [
        json!({ "member_ids": theirs("member_id").await }),
        json!({ "schedule_ids": theirs("schedule_id").await }),
        json!({ "channel_ids": channel_ids }),
    ] {
        second
            .client
            .post("/escalation-policies", json!({ "name": "Theirs", "steps": [step] }))
            .await
            .is(404);
    }
    let layer = json!({ "member_ids": theirs("member_id").await, "rotation": "daily", "starts_at": "2026-01-01T09:00" });
    second.client.post("/schedules", json!({ "name": "Theirs", "layers": [layer] })).await.is(404);
    let events = second.client.events(Some("0")).await.through("ready").await;
    assert!(events.len() > 10 && !events.iter().any(|event| leaks(&event.data.to_string())));
    assert_eq!(first.everything().await, before);
}
