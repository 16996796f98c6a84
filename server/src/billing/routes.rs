//! `/billing`.

use axum::{
    body::Bytes,
    http::HeaderMap,
    response::{IntoResponse, Response},
};

use super::{
    actions::{self, Action},
    inbound,
    view::{self, Subscription},
};
use crate::{
    http::{ClientIp, handler::*},
    plans::Catalogue,
    public::Notice,
};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_plans))
        .routes(routes!(get_subscription))
        .routes(routes!(open_checkout))
        .routes(routes!(change_plan))
        .routes(routes!(cancel_subscription))
        .routes(routes!(reactivate_subscription))
        .routes(routes!(open_portal))
        .routes(routes!(receive_webhook))
        .routes(routes!(show_success))
        .routes(routes!(show_cancelled))
}

/// List the plans
#[utoipa::path(get, path = "/billing/plans", tag = "billing", security(()), responses((status = 200, body = Catalogue)))]
async fn list_plans(State(app): State<App>) -> Response {
    Json(&app.config.catalogue).into_response()
}

/// Get the plan in force, the subscription's state, and usage against each limit
#[utoipa::path(get, path = "/billing/subscription", tag = "billing", responses((status = 200, body = Subscription)))]
async fn get_subscription(access: Access<Belong>) -> Result<Json<Subscription>> {
    Ok(Json(view::subscription(&access.app, access.scope()).await?))
}

async fn perform(access: &Access<Manage>, action: Action) -> Result<Option<String>> {
    access.app.limits.billing.spend(access.belonging.id)?;
    actions::perform(&access.app, access.scope(), access.actor(), action).await
}

async fn perform_and_show(access: Access<Manage>, action: Action) -> Result<Json<Subscription>> {
    perform(&access, action).await?;
    Ok(Json(view::subscription(&access.app, access.scope()).await?))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct PlanChoice {
    /// A plan's id with `_monthly` or `_yearly`, such as `pro_monthly`.
    plan_id: String,
}

#[derive(Serialize, ToSchema)]
pub(super) struct CheckoutLink {
    pub checkout_url: String,
}

/// Open Stripe Checkout for a new subscription
///
/// Any earlier Checkout of the organization stops working. With a subscription in force the answer
/// is 409 `subscription_exists`: use change-plan.
#[utoipa::path(post, path = "/billing/checkout", tag = "billing", request_body = PlanChoice, responses((status = 200, body = CheckoutLink)))]
async fn open_checkout(access: Access<Manage>, Json(choice): Json<PlanChoice>) -> Result<Json<CheckoutLink>> {
    let action = Action::Checkout { plan_id: choice.plan_id, email: access.person()?.email.clone() };
    Ok(Json(CheckoutLink { checkout_url: perform(&access, action).await?.unwrap_or_default() }))
}

/// Change the subscription's plan in place
///
/// The prorated difference is charged or credited at once. A pending cancellation is undone.
#[utoipa::path(post, path = "/billing/change-plan", tag = "billing", request_body = PlanChoice, responses((status = 200, body = Subscription)))]
async fn change_plan(access: Access<Manage>, Json(choice): Json<PlanChoice>) -> Result<Json<Subscription>> {
    perform_and_show(access, Action::ChangePlan { plan_id: choice.plan_id }).await
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct Cancellation {
    /// True ends the plan now, without a refund. The default is the end of the paid period.
    immediate: Option<bool>,
    /// Up to 500 characters.
    reason: Option<String>,
}

/// Cancel the subscription
#[utoipa::path(post, path = "/billing/cancel", tag = "billing", request_body = Cancellation, responses((status = 200, body = Subscription)))]
async fn cancel_subscription(
    access: Access<Manage>,
    Json(form): Json<Cancellation>,
) -> Result<Json<Subscription>> {
    perform_and_show(
        access,
        Action::Cancel { immediate: form.immediate.unwrap_or(false), reason: form.reason },
    )
    .await
}

/// Undo a cancellation that has not taken effect
#[utoipa::path(post, path = "/billing/reactivate", tag = "billing", responses((status = 200, body = Subscription)))]
async fn reactivate_subscription(access: Access<Manage>) -> Result<Json<Subscription>> {
    perform_and_show(access, Action::Reactivate).await
}

#[derive(Serialize, ToSchema)]
struct PortalLink {
    portal_url: String,
}

/// Open Stripe's portal, for the payment method and invoices
#[utoipa::path(post, path = "/billing/portal", tag = "billing", responses((status = 200, body = PortalLink)))]
async fn open_portal(access: Access<Manage>) -> Result<Json<PortalLink>> {
    access.app.limits.billing.spend(access.belonging.id)?;
    Ok(Json(PortalLink { portal_url: actions::portal_url(&access.app, access.scope()).await? }))
}

/// Receive an event from Stripe
///
/// 200 once its consequences are stored, and 5xx when they could not be, so that Stripe sends it again.
#[utoipa::path(post, path = "/billing/webhook", tag = "billing", security(()), params(("Stripe-Signature" = String, Header)),
    request_body(content = Object, content_type = "application/json"), responses((status = 200)))]
async fn receive_webhook(State(app): State<App>, headers: HeaderMap, body: Bytes) -> Result {
    let signature = headers.get("stripe-signature").and_then(|value| value.to_str().ok()).unwrap_or_default();
    inbound::receive_event(&app, &body, signature).await
}

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
struct Return {
    session_id: Option<String>,
}

/// The page after a payment, which also applies it without waiting for the webhook
#[utoipa::path(get, path = "/billing/success", tag = "billing", security(()), params(Return),
    responses((status = 200, body = String, content_type = "text/html")))]
async fn show_success(State(app): State<App>, ip: ClientIp, Query(query): Query<Return>) -> Result<Response> {
    let stripe = super::stripe(&app)?;
    // For a pack of SMS credit, whether it is paid.
    let mut pack = None;
    let outcome = async {
        app.limits.billing.spend(ip.0)?;
        let checkout = stripe
            .checkout(&query.session_id.unwrap_or_default())
            .await?
            .filter(|checkout| checkout.is_complete);
        let Some(checkout) = checkout else { return Ok(None) };
        pack = checkout.sms_pack.map(|_| checkout.is_paid);
        inbound::follow_checkout(&app, &checkout).await.map(Some)
    };
    let (heading, text) = match outcome.await {
        Ok(_) if pack == Some(true) => {
            ("SMS credit added", "Thank you. You can close this tab and go back to Belfry.")
        }
        Ok(_) if pack == Some(false) => (
            "Your payment is on its way",
            "The credit is added when your bank confirms it, which can take a few days.",
        ),
        Ok(Some(Some(account))) if account.status.is_in_force() => (
            "Subscription activated",
            "Thank you. Belfry has your new plan already, so you can close this tab and go back to it.",
        ),
        Ok(Some(Some(account))) if account.is_pending => (
            "Your payment is on its way",
            "Your bank has yet to confirm it, which can take a few days. The plan starts then, and we will mail you.",
        ),
        Ok(Some(_)) => (
            "This payment did not start a plan",
            "It is not the organization's running subscription. If you have been charged twice, ask the operator of this server for a refund.",
        ),
        Ok(None) => (
            "No payment found",
            "This address does not belong to a finished checkout. Billing shows the plan that you have.",
        ),
        Err(error) => {
            error.log("applying a payment");
            (
                "We are confirming your payment",
                "There is no need to pay again. The plan starts by itself within a few minutes.",
            )
        }
    };
    Ok(Notice::before_console(heading, text))
}

/// The page after leaving Checkout without paying
#[utoipa::path(get, path = "/billing/cancelled", tag = "billing", security(()), responses((status = 200, body = String, content_type = "text/html")))]
async fn show_cancelled(State(app): State<App>) -> Result<Response> {
    super::stripe(&app)?;
    Ok(Notice::before_console(
        "Checkout cancelled",
        "Nothing was charged, and your plan has not changed. You can close this tab.",
    ))
}
