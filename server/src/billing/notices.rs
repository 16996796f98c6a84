//! Billing mail. Each follows from the account's state and has a name, under which it is sent once.

use super::{
    Account, BillingStatus,
    standing::{GRACE_WARNING, Invoice, InvoiceState, RENEWAL_WARNING, Subscription},
    store,
};
use crate::{
    clock::{self, days},
    mail::letters::{BAD, GOOD, Notice, WARNING},
    members::{self, Role},
    orgs, outbox,
    plans::{Offer, money},
    prelude::*,
};

/// Sends what is due to the owners and admins.
pub(super) async fn send(
    change: &mut Change,
    account: &Account,
    subscription: &Subscription,
    offer: &Offer,
) -> Result {
    let (app, organization) = (change.app.clone(), orgs::current(change).await?);
    let writer =
        Writer { app: &app, account, subscription, offer, organization: &organization, now: change.now };
    if account.ends_at.is_none() {
        // So that cancelling again, after reactivating, is confirmed again.
        store::unmark(change, writer.name("cancelled", None)).await?;
    }
    for (name, notice) in writer.due() {
        if store::mark(change, name).await? {
            let mail = notice.mail()?;
            for member in members::all(change).await?.iter().filter(|member| member.role >= Role::Admin) {
                let wake = outbox::post_letter(&app, change.shared(), &member.email, mail.clone()).await?;
                change.signal(wake);
            }
        }
    }
    Ok(())
}

struct Writer<'a> {
    app: &'a App,
    account: &'a Account,
    subscription: &'a Subscription,
    offer: &'a Offer,
    organization: &'a orgs::Organization,
    now: Time,
}

impl Writer<'_> {
    fn due(&self) -> Vec<(String, Notice)> {
        let Self { account, now, .. } = *self;
        let mut due = Vec::new();
        if account.status.is_in_force() {
            due.push((self.name("activated", None), self.activated()));
        }
        // The first invoice is in the mail above. Old ones are no news to a customer who has just been linked.
        let is_news =
            |invoice: &&Invoice| matches!(invoice.state, InvoiceState::Paid(at) if now.since(at) < days(7));
        for invoice in self
            .subscription
            .invoices
            .iter()
            .rev()
            .filter(is_news)
            .filter(|invoice| !invoice.is_first && invoice.amount > 0)
        {
            due.push((format!("paid {}", invoice.id), self.payment_received(invoice)));
        }
        match (account.status, account.grace_ends_at) {
            (BillingStatus::PastDue, Some(end)) => {
                due.push((self.name("failed", Some(end)), self.payment_failed(end)));
                due.extend(
                    (now >= end - GRACE_WARNING)
                        .then(|| (self.name("grace ending", Some(end)), self.grace_ending(end))),
                );
            }
            (BillingStatus::Expired, Some(end)) if !self.was_called_off() => {
                due.push((self.name("suspended", Some(end)), self.suspended()))
            }
            (BillingStatus::Active, _) => {
                let soon =
                    account.next_billing_date.filter(|date| (now..=now + RENEWAL_WARNING).contains(date));
                due.extend(soon.map(|date| (self.name("renewal", Some(date)), self.renewal(date))));
            }
            _ => {}
        }
        due.extend(
            account
                .ends_at
                .filter(|_| self.was_called_off())
                .map(|end| (self.name("cancelled", None), self.cancelled(end))),
        );
        due
    }

    /// Whether it is ending for another reason than that its grace ran out.
    fn was_called_off(&self) -> bool {
        self.account
            .ends_at
            .is_some_and(|end| self.account.grace_ends_at.is_none_or(|grace| end < grace || self.now < grace))
    }

    fn name(&self, kind: &str, occasion: Option<Time>) -> String {
        format!("{kind} {} {}", self.subscription.id, occasion.map_or(0, Time::seconds))
    }

    fn date(&self, time: Time) -> String {
        time.zoned(&clock::zone(&self.organization.time_zone)).strftime("%B %-d, %Y").to_string()
    }

    fn moment(&self, time: Time) -> String {
        time.label(&clock::zone(&self.organization.time_zone))
    }

    fn what_pauses(&self) -> String {
        let free = &self.app.config.catalogue.free().name;
        format!(
            "On the {free} plan, whatever exceeds its limits is paused, which can include monitors. Nothing is deleted."
        )
    }

    fn notice(
        &self,
        label: (&'static str, &'static str),
        heading: String,
        text: String,
        more: &[(&'static str, Option<String>)],
    ) -> Notice {
        let period = if self.offer.months == 1 { "monthly" } else { "yearly" };
        let mut facts = vec![
            ("Organization", self.organization.name.clone()),
            ("Plan", format!("{}, billed {period}", self.offer.plan.name)),
        ];
        facts.extend(more.iter().filter_map(|(name, value)| Some((*name, value.clone()?))));
        Notice {
            label: Some(label),
            heading,
            text,
            facts,
            button: (
                "Open billing",
                format!(
                    "{}/app/#/billing?organization={}",
                    self.app.config.public_url, self.organization.slug
                ),
            ),
            footer: format!("You get billing mail as an owner or admin of {}.", self.organization.name),
        }
    }

    /// Points the button at an invoice, where Stripe has a page for it.
    fn leading_to(words: &'static str, invoice: Option<&Invoice>, notice: Notice) -> Notice {
        match invoice.and_then(|invoice| invoice.url.clone()) {
            Some(url) => Notice { button: (words, url), ..notice },
            None => notice,
        }
    }

    fn unpaid(&self) -> Option<&Invoice> {
        self.subscription
            .invoices
            .iter()
            .find(|invoice| matches!(invoice.state, InvoiceState::Open | InvoiceState::Failed))
    }

    fn next_payment(&self) -> (&'static str, Option<String>) {
        ("Next payment", self.account.next_billing_date.map(|date| self.date(date)))
    }

    fn activated(&self) -> Notice {
        let paid = self
            .subscription
            .invoices
            .iter()
            .find(|invoice| invoice.is_first && matches!(invoice.state, InvoiceState::Paid(_)));
        let text = format!(
            "Thank you. {} now has everything in the {} plan.",
            self.organization.name, self.offer.plan.name
        );
        self.notice(
            ("Billing", GOOD),
            "Subscription activated".into(),
            text,
            &[("Paid", paid.map(amount)), self.next_payment()],
        )
    }

    fn payment_received(&self, invoice: &Invoice) -> Notice {
        let text = format!("Thank you. We have received {} for your subscription.", amount(invoice));
        let notice = self.notice(
            ("Receipt", GOOD),
            "Payment received".into(),
            text,
            &[("Paid", Some(amount(invoice))), self.next_payment()],
        );
        Self::leading_to("View the invoice", Some(invoice), notice)
    }

    fn asking_to_pay(&self, heading: String, text: String, end: Time) -> Notice {
        let facts = [("Due", self.unpaid().map(amount)), ("Pay by", Some(self.moment(end)))];
        Self::leading_to(
            "Pay now",
            self.unpaid(),
            self.notice(("Action needed", WARNING), heading, text, &facts),
        )
    }

    fn payment_failed(&self, end: Time) -> Notice {
        let text = format!(
            "We could not collect your payment. Everything keeps working until {}. Pay the invoice, or update your payment method under Billing.",
            self.date(end)
        );
        self.asking_to_pay("Payment failed".into(), text, end)
    }

    fn grace_ending(&self, end: Time) -> Notice {
        let text = format!(
            "Your payment is still missing. Without it, the {} plan stops on {}. {}",
            self.offer.plan.name,
            self.date(end),
            self.what_pauses()
        );
        self.asking_to_pay("Your grace period is ending".into(), text, end)
    }

    fn suspended(&self) -> Notice {
        let text = format!(
            "We did not receive your payment, so the {} plan has stopped. {} Paying brings it all back.",
            self.offer.plan.name,
            self.what_pauses()
        );
        self.notice(
            ("Action needed", BAD),
            "Subscription suspended".into(),
            text,
            &[("Due", self.unpaid().map(amount))],
        )
    }

    fn cancelled(&self, end: Time) -> Notice {
        let plan = &self.offer.plan.name;
        let (fact, text) = match end > self.now {
            true => (
                "Ends",
                format!(
                    "You keep the {plan} plan until {}, and can reactivate it before then. {}",
                    self.date(end),
                    self.what_pauses()
                ),
            ),
            false => (
                "Ended",
                format!(
                    "The {plan} plan has ended, and you will not be charged again. {}",
                    self.what_pauses()
                ),
            ),
        };
        self.notice(
            ("Billing", WARNING),
            "Subscription cancelled".into(),
            text,
            &[(fact, Some(self.moment(end)))],
        )
    }

    fn renewal(&self, date: Time) -> Notice {
        let catalogue = &self.app.config.catalogue;
        let price = self.subscription.offer(catalogue).map(|(item, _)| {
            format!("{}, before any discount or tax", money(item.amount, &catalogue.currency))
        });
        let text =
            "There is nothing that you need to do. To change or cancel the plan, open Billing before then."
                .into();
        self.notice(
            ("Billing", GOOD),
            format!("Your subscription renews on {}", self.date(date)),
            text,
            &[("Price", price)],
        )
    }
}

fn amount(invoice: &Invoice) -> String {
    money(invoice.amount, &invoice.currency)
}
