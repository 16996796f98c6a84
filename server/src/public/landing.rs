//! The page at `/`, with the plans and their prices in hosted mode.

use std::time::Duration;

use askama::Template;
use axum::{extract::State, response::Response};

use crate::{
    clock,
    plans::{Plan, Quota, money},
    prelude::*,
};

#[derive(Template)]
#[template(path = "pages/landing.html")]
struct Landing {
    cards: Vec<Card>,
}

struct Card {
    name: String,
    description: String,
    is_free: bool,
    price: String,
    period: &'static str,
    /// The yearly price and the set-up fee.
    terms: String,
    includes: Vec<String>,
}

pub async fn show(State(app): State<App>) -> Response {
    let catalogue = &app.config.catalogue;
    let plans = catalogue.plans.iter().filter(|_| app.config.is_hosted());
    super::html(&Landing { cards: plans.map(|plan| card(plan, &catalogue.currency)).collect() })
}

fn card(plan: &Plan, currency: &str) -> Card {
    let (amount, limits) = (|cents: u32| money(cents.into(), currency), &plan.limits);
    let yearly =
        plan.monthly_cents.and(plan.yearly_cents).map(|cents| format!("or {} a year", amount(cents)));
    let setup = plan.setup_fee_cents.map(|cents| format!("plus {} once, for set-up", amount(cents)));
    let terms = yearly.into_iter().chain(setup).collect::<Vec<_>>().join(", ");
    let mut includes: Vec<_> = Quota::ALL.iter().map(|quota| quota.spell(limits)).collect();
    includes.push(format!(
        "Checks every {}",
        clock::spell(Duration::from_secs(limits.min_interval_seconds.into()))
    ));
    includes.push(match limits.history_days {
        None => "All incident history".into(),
        Some(365) => "1 year of incident history".into(),
        Some(days) => format!("{days} days of incident history"),
    });
    includes.push("Desktop and email alerts".into());
    includes.extend(
        limits
            .features
            .iter()
            .map(|feature| feature.label())
            .map(|label| label[..1].to_uppercase() + &label[1..]),
    );
    let price = plan.monthly_cents.or(plan.yearly_cents);
    Card {
        name: plan.name.clone(),
        description: plan.description.clone(),
        is_free: price.is_none(),
        price: amount(price.unwrap_or(0)),
        period: if plan.monthly_cents.is_none() && price.is_some() { "a year" } else { "a month" },
        terms: if price.is_none() { "No card needed".into() } else { terms },
        includes,
    }
}
