//! Every call to Stripe. What comes back is cut down to the few facts that billing needs.

use std::time::Duration;

use axum::http::StatusCode;
use stripe::{Client, ClientBuilder, IdempotencyKey, RequestStrategy, StripeError, StripeRequest};
use stripe_billing::{
    billing_portal_session::CreateBillingPortalSession,
    invoice::ListInvoice,
    subscription::{
        CancelSubscription, CancelSubscriptionCancellationDetails, ListSubscription, ListSubscriptionStatus,
        UpdateSubscription, UpdateSubscriptionAddInvoiceItems, UpdateSubscriptionCancellationDetails,
        UpdateSubscriptionItems, UpdateSubscriptionPaymentBehavior, UpdateSubscriptionProrationBehavior,
    },
};
use stripe_checkout::checkout_session::{
    CreateCheckoutSession, CreateCheckoutSessionLineItems, ExpireCheckoutSession, ListCheckoutSession,
    RetrieveCheckoutSession,
};
use stripe_client_core::{RequestBuilder, StripeMethod};
use stripe_core::customer::CreateCustomer;
use stripe_shared::{
    CheckoutSession, CheckoutSessionMode, CheckoutSessionStatus, InvoiceBillingReason, InvoiceStatus,
};
use stripe_webhook::{Webhook, WebhookError};

use super::standing::{Invoice, InvoiceState, Item, Subscription};
use crate::{prelude::*, secrets};

const TIMEOUT: Duration = Duration::from_secs(8);
const PAGE: i64 = 100;
/// The key in a Checkout Session's metadata.
const SMS_PACK: &str = "belfry_sms_pack";

pub struct StripeSettings {
    pub secret_key: String,
    pub webhook_secret: String,
    pub api_base: Option<String>,
}

pub struct Stripe {
    client: Client,
    webhook_secret: String,
}

/// A Checkout Session, from our own Upgrade or from a Payment Link.
pub struct Checkout {
    pub id: String,
    pub customer: Option<String>,
    /// A Payment Link's buyer can edit it, so it proves nothing.
    pub reference: Option<String>,
    pub is_complete: bool,
    pub is_paid: bool,
    /// Whose SMS credit it buys, and how much.
    pub sms_pack: Option<(OrganizationId, i64)>,
}

impl From<StripeError> for Error {
    fn from(error: StripeError) -> Self {
        match &error {
            StripeError::Stripe(reply, 402) => {
                let why = reply.message.as_deref().unwrap_or("The payment failed.");
                Error::new(
                    StatusCode::PAYMENT_REQUIRED,
                    "payment_failed",
                    format!("{why} Your plan has not changed."),
                )
            }
            StripeError::Stripe(reply, status @ (400..=408 | 410..=428)) => {
                let cause = anyhow::anyhow!(
                    "Stripe answered {status}: {}",
                    reply.message.as_deref().unwrap_or_default()
                );
                Error::new(
                    StatusCode::BAD_GATEWAY,
                    "stripe_refused",
                    "Stripe refused the request. The server's log has its reason.",
                )
                .because(cause)
            }
            _ => {
                let detail = "Stripe, our payment provider, is not answering. Your plan stays as it is. Try again in a few minutes.";
                Error::new(StatusCode::SERVICE_UNAVAILABLE, "stripe_unavailable", detail).because(error)
            }
        }
    }
}

impl Stripe {
    pub fn new(settings: &StripeSettings) -> anyhow::Result<Self> {
        // Attempts share one idempotency key, so a request whose reply was lost is not applied twice.
        let mut builder = ClientBuilder::new(&settings.secret_key)
            .request_strategy(RequestStrategy::Retry(2))
            .timeout(TIMEOUT);
        if let Some(base) = &settings.api_base {
            builder = builder.url(format!("{base}/"));
        }
        Ok(Self { client: builder.build()?, webhook_secret: settings.webhook_secret.clone() })
    }

    pub fn is_genuine(&self, body: &str, signature: &str, now: Time) -> bool {
        // The typed parse comes after the signature has passed, and fails on any change of shape. We do not need it.
        let parse =
            || Webhook::construct_event_with_timestamp(body, signature, &self.webhook_secret, now.seconds());
        let outcome = tracing::subscriber::with_default(tracing::subscriber::NoSubscriber::new(), parse);
        matches!(outcome, Ok(_) | Err(WebhookError::BadParse(_)))
    }

    pub async fn create_customer(
        &self,
        organization: OrganizationId,
        name: &str,
        email: &str,
    ) -> Result<String> {
        let request = CreateCustomer::new()
            .name(name)
            .email(email)
            .metadata([("organization_id".into(), organization.to_string())]);
        // Asking again after a crash or a lost reply gives the customer that the first request made.
        let key =
            IdempotencyKey::new(secrets::fingerprint(format!("customer {organization} {name} {email}")))
                .map_err(Error::internal)?;
        Ok(request
            .customize()
            .request_strategy(RequestStrategy::Idempotent(key))
            .send(&self.client)
            .await?
            .id
            .to_string())
    }

    /// Returns the address of the page to pay on.
    pub async fn create_checkout(
        &self,
        customer: &str,
        organization: OrganizationId,
        prices: &[&String],
        base: &str,
    ) -> Result<String> {
        let session = CreateCheckoutSession::new().mode(CheckoutSessionMode::Subscription).customer(customer);
        self.open(session.client_reference_id(organization.to_string()), prices, base).await
    }

    pub async fn create_pack_checkout(
        &self,
        email: &str,
        price: &String,
        (organization, credits): (OrganizationId, i64),
        base: &str,
    ) -> Result<String> {
        let session = CreateCheckoutSession::new().mode(CheckoutSessionMode::Payment).customer_email(email);
        self.open(session.metadata([(SMS_PACK.into(), format!("{organization} {credits}"))]), &[price], base)
            .await
    }

    async fn open(&self, session: CreateCheckoutSession, prices: &[&String], base: &str) -> Result<String> {
        let item = |price: &&String| CreateCheckoutSessionLineItems {
            price: Some(price.to_string()),
            quantity: Some(1),
            ..Default::default()
        };
        let session = session
            .line_items(Vec::from_iter(prices.iter().map(item)))
            .allow_promotion_codes(true)
            .success_url(format!("{base}/api/v1/billing/success?session_id={{CHECKOUT_SESSION_ID}}"))
            .cancel_url(format!("{base}/api/v1/billing/cancelled"));
        session
            .send(&self.client)
            .await?
            .url
            .ok_or_else(|| Error::internal(anyhow::anyhow!("a Checkout Session has no URL")))
    }

    pub async fn expire_checkouts(&self, customer: &str) -> Result {
        let open =
            ListCheckoutSession::new().customer(customer).status(CheckoutSessionStatus::Open).limit(PAGE);
        for session in open.send(&self.client).await?.data {
            match ExpireCheckoutSession::new(session.id).send(&self.client).await {
                // It was paid, or ran out, a moment ago.
                Ok(_) | Err(StripeError::Stripe(_, 400)) => {}
                Err(error) => return Err(error.into()),
            }
        }
        Ok(())
    }

    pub async fn checkout(&self, id: &str) -> Result<Option<Checkout>> {
        // The id goes into a path, and may come from anybody's address bar.
        if !id.starts_with("cs_")
            || id.len() > 255
            || !id.bytes().all(|b| b.is_ascii_alphanumeric() || b == b'_')
        {
            return Ok(None);
        }
        match RetrieveCheckoutSession::new(id).send(&self.client).await {
            Ok(session) => Ok(Some(checkout(session))),
            Err(StripeError::Stripe(_, 404)) => Ok(None),
            Err(error) => Err(error.into()),
        }
    }

    pub async fn checkouts_completed_since(&self, since: Time) -> Result<Vec<Checkout>> {
        let mut request = ListCheckoutSession::new().status(CheckoutSessionStatus::Complete).limit(PAGE);
        let mut found = Vec::new();
        loop {
            let page = request.send(&self.client).await?;
            let last = page
                .data
                .last()
                .filter(|last| page.has_more && last.created >= since.seconds())
                .map(|last| last.id.to_string());
            found.extend(
                page.data.into_iter().filter(|session| session.created >= since.seconds()).map(checkout),
            );
            let Some(last) = last else { return Ok(found) };
            request = request.starting_after(last);
        }
    }

    /// A customer's newest 100 subscriptions, each with its share of their newest 100 invoices.
    pub async fn subscriptions(&self, customer: &str) -> Result<Vec<Subscription>> {
        let request =
            ListSubscription::new().customer(customer).status(ListSubscriptionStatus::All).limit(PAGE);
        let subscriptions = request.send(&self.client).await?.data;
        if subscriptions.is_empty() {
            return Ok(Vec::new());
        }
        let invoices = ListInvoice::new().customer(customer).limit(PAGE).send(&self.client).await?.data;
        Ok(subscriptions.into_iter().map(|found| subscription(found, &invoices)).collect())
    }

    /// The difference is charged or credited now. If the charge fails, so does the change.
    pub async fn change_price(
        &self,
        subscription: &str,
        item: &str,
        price: &str,
        setup_price: Option<&String>,
    ) -> Result {
        // Without the item's id, the price would be added beside the old one.
        let item = UpdateSubscriptionItems {
            id: Some(item.into()),
            price: Some(price.into()),
            ..Default::default()
        };
        let mut request = UpdateSubscription::new(subscription)
            .items([item])
            .proration_behavior(UpdateSubscriptionProrationBehavior::AlwaysInvoice)
            .payment_behavior(UpdateSubscriptionPaymentBehavior::ErrorIfIncomplete);
        if let Some(price) = setup_price {
            request = request.add_invoice_items([UpdateSubscriptionAddInvoiceItems {
                price: Some(price.clone()),
                ..Default::default()
            }]);
        }
        Ok(request.send(&self.client).await.map(drop)?)
    }

    pub async fn cancel_at_period_end(&self, subscription: &str, comment: Option<String>) -> Result {
        let details = UpdateSubscriptionCancellationDetails { comment, ..Default::default() };
        let request =
            UpdateSubscription::new(subscription).cancel_at_period_end(true).cancellation_details(details);
        Ok(request.send(&self.client).await.map(drop)?)
    }

    pub async fn cancel_now(&self, subscription: &str, comment: Option<String>) -> Result {
        let details = CancelSubscriptionCancellationDetails { comment, ..Default::default() };
        match CancelSubscription::new(subscription).cancellation_details(details).send(&self.client).await {
            // It has ended already, perhaps by our own first attempt.
            Ok(_) | Err(StripeError::Stripe(_, 404)) => Ok(()),
            Err(error) => Err(error.into()),
        }
    }

    /// The portal cancels by setting `cancel_at`, which the typed request cannot clear.
    pub async fn undo_cancellation(&self, subscription: &Subscription) -> Result {
        let field = if subscription.cancel_at_period_end {
            ("cancel_at_period_end", "false")
        } else {
            ("cancel_at", "")
        };
        let request = RequestBuilder::new(StripeMethod::Post, format!("/subscriptions/{}", subscription.id));
        let request = request
            .form(&std::collections::BTreeMap::from([field]))
            .customize::<stripe_shared::Subscription>();
        Ok(request.send(&self.client).await.map(drop)?)
    }

    pub async fn portal_url(&self, customer: &str, return_url: String) -> Result<String> {
        Ok(CreateBillingPortalSession::new()
            .customer(customer)
            .return_url(return_url)
            .send(&self.client)
            .await?
            .url)
    }
}

fn instant(seconds: i64) -> Time {
    Time(seconds.saturating_mul(1000))
}

fn checkout(session: CheckoutSession) -> Checkout {
    let pack = session.metadata.as_ref().and_then(|metadata| metadata.get(SMS_PACK)?.split_once(' '));
    Checkout {
        sms_pack: pack.and_then(|(organization, credits)| {
            Some((OrganizationId(organization.parse().ok()?), credits.parse().ok()?))
        }),
        is_paid: session.status == Some(CheckoutSessionStatus::Complete)
            && session.payment_status.as_str() != "unpaid",
        id: session.id.to_string(),
        customer: session.customer.map(|customer| customer.id().to_string()),
        reference: session.client_reference_id,
        is_complete: session.status == Some(CheckoutSessionStatus::Complete),
    }
}

fn subscription(found: stripe_shared::Subscription, invoices: &[stripe_shared::Invoice]) -> Subscription {
    let is_its = |invoice: &&stripe_shared::Invoice| {
        let details = invoice.parent.as_ref().and_then(|parent| parent.subscription_details.as_ref());
        details.is_some_and(|details| *details.subscription.id() == found.id)
    };
    let item = |item: &stripe_shared::SubscriptionItem| Item {
        id: item.id.to_string(),
        price: item.price.id.to_string(),
        amount: item.price.unit_amount.unwrap_or(0).saturating_mul(item.quantity.unwrap_or(1) as i64),
        period_end: instant(item.current_period_end),
    };
    Subscription {
        id: found.id.to_string(),
        customer: found.customer.id().to_string(),
        status: found.status.as_str().to_owned(),
        created: instant(found.created),
        cancel_at: found.cancel_at.map(instant),
        cancel_at_period_end: found.cancel_at_period_end,
        ended_at: found.ended_at.map(instant),
        items: found.items.data.iter().map(item).collect(),
        invoices: invoices.iter().filter(is_its).filter_map(invoice).collect(),
    }
}

/// None for a draft.
fn invoice(found: &stripe_shared::Invoice) -> Option<Invoice> {
    // One attempt with no next one planned is a bank debit that is still on its way.
    let has_failed = found.attempt_count > u64::from(found.next_payment_attempt.is_none());
    let state = match found.status.as_ref()? {
        InvoiceStatus::Paid => {
            InvoiceState::Paid(instant(found.status_transitions.paid_at.unwrap_or(found.created)))
        }
        InvoiceStatus::Open if has_failed => InvoiceState::Failed,
        InvoiceStatus::Open => InvoiceState::Open,
        InvoiceStatus::Uncollectible => InvoiceState::WrittenOff,
        InvoiceStatus::Void => InvoiceState::Void,
        _ => return None,
    };
    Some(Invoice {
        id: found.id.as_ref()?.to_string(),
        state,
        is_first: found.billing_reason == Some(InvoiceBillingReason::SubscriptionCreate),
        amount: found.amount_due,
        currency: found.currency.to_string(),
        url: found.hosted_invoice_url.clone(),
    })
}
