//! The plans on offer: read from `plans.toml` or the operator's own file, with Stripe's price ids.

use anyhow::{Context, ensure};

use crate::prelude::*;

const BUILT_IN: &str = include_str!("../../plans.toml");

text_enum! {
    pub enum Feature {
        Channels = "channels",
        ApiKeys = "api_keys",
        CustomDomain = "custom_domain",
        Branding = "branding",
        SlaBadge = "sla_badge",
        OnCall = "on_call",
        PasswordPages = "password_pages",
        PrivateProbes = "private_probes",
    }
}

/// Null is no limit.
#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Limits {
    pub pages: Option<u32>,
    pub services_per_page: Option<u32>,
    pub monitors_per_service: Option<u32>,
    pub subscribers: Option<u32>,
    pub members: Option<u32>,
    pub min_interval_seconds: u32,
    /// Incidents resolved longer ago are kept but not shown.
    pub history_days: Option<u32>,
    #[serde(default)]
    pub features: Vec<Feature>,
}

#[derive(Clone, Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Plan {
    pub id: String,
    pub name: String,
    #[serde(default)]
    pub description: String,
    /// Bought as `<id>_monthly`. In the currency's smallest unit, like the other amounts.
    pub monthly_cents: Option<u32>,
    /// Bought as `<id>_yearly`.
    pub yearly_cents: Option<u32>,
    /// Charged the first time that an organization takes this plan.
    pub setup_fee_cents: Option<u32>,
    pub limits: Limits,
}

#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct Catalogue {
    /// An ISO 4217 code in lower case.
    pub currency: String,
    /// From the lowest, which is free, to the highest.
    pub plans: Vec<Plan>,
    #[serde(default)]
    pub sms_pack: SmsPack,
    #[serde(skip)]
    pub sms_pack_price: Option<String>,
    #[serde(skip)]
    offers: Vec<Offer>,
}

/// SMS credit, as it is sold.
#[derive(Serialize, Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
pub struct SmsPack {
    pub credits: u32,
    pub cents: u32,
}

impl Default for SmsPack {
    fn default() -> Self {
        Self { credits: 100, cents: 1000 }
    }
}

/// One way to pay for a plan.
pub struct Offer {
    /// `pro_monthly`, say.
    pub id: String,
    pub plan: Plan,
    pub months: i64,
    /// New subscriptions get the first. The others are earlier prices that customers still pay.
    pub prices: Vec<String>,
    pub setup_price: Option<String>,
}

impl Catalogue {
    pub fn self_hosted() -> Self {
        use Feature::*;
        let limits = Limits {
            pages: None,
            services_per_page: None,
            monitors_per_service: None,
            subscribers: None,
            members: None,
            min_interval_seconds: 1,
            history_days: None,
            features: vec![
                Channels,
                ApiKeys,
                CustomDomain,
                Branding,
                SlaBadge,
                OnCall,
                PasswordPages,
                PrivateProbes,
            ],
        };
        let (id, name, description) = ("self_hosted".into(), "Self-hosted".into(), String::new());
        let plan = Plan {
            id,
            name,
            description,
            monthly_cents: None,
            yearly_cents: None,
            setup_fee_cents: None,
            limits,
        };
        Self {
            currency: "usd".into(),
            plans: vec![plan],
            sms_pack: SmsPack::default(),
            sms_pack_price: None,
            offers: Vec::new(),
        }
    }

    /// Reads the operator's file, or else the built-in plans. `setting` supplies the price ids.
    pub fn hosted(file: Option<&str>, setting: impl Fn(&str) -> Option<String>) -> anyhow::Result<Self> {
        let mut catalogue = Self::parse(file.unwrap_or(BUILT_IN)).context("BELFRY_PLANS_FILE")?;
        catalogue.sms_pack_price = setting("STRIPE_SMS_PACK_PRICE_ID");
        for plan in &catalogue.plans {
            let name = |kind: &str| format!("STRIPE_{}_{kind}_PRICE_ID", plan.id).to_uppercase();
            let setup_price = plan.setup_fee_cents.and(setting(&name("setup")));
            for (period, months, _) in [("monthly", 1, plan.monthly_cents), ("yearly", 12, plan.yearly_cents)]
                .into_iter()
                .filter(|way| way.2.is_some())
            {
                let listed = setting(&name(period)).unwrap_or_default();
                let prices: Vec<_> =
                    listed.split([',', ' ']).filter(|id| !id.is_empty()).map(str::to_owned).collect();
                let is_reused =
                    |price: &String| catalogue.offers.iter().any(|offer| offer.prices.contains(price));
                ensure!(!prices.iter().any(is_reused), "{}: another plan has this price too", name(period));
                let lacks_fee = !prices.is_empty() && plan.setup_fee_cents.is_some() && setup_price.is_none();
                ensure!(!lacks_fee, "{}: set it, since the plan has a set-up fee", name("setup"));
                let id = format!("{}_{period}", plan.id);
                catalogue.offers.push(Offer {
                    id,
                    plan: plan.clone(),
                    months,
                    prices,
                    setup_price: setup_price.clone(),
                });
            }
        }
        Ok(catalogue)
    }

    fn parse(text: &str) -> anyhow::Result<Self> {
        let mut catalogue: Self = toml::from_str(text)?;
        catalogue.currency = catalogue.currency.trim().to_lowercase();
        ensure!(catalogue.currency.len() == 3, "currency: use a three-letter code, such as usd");
        ensure!(!catalogue.plans.is_empty(), "list at least one plan");
        for (index, plan) in catalogue.plans.iter().enumerate() {
            let (id, limits) = (&plan.id, &plan.limits);
            let is_word = !id.is_empty()
                && id.bytes().all(|b| b.is_ascii_lowercase() || b.is_ascii_digit() || b == b'_');
            ensure!(is_word, "plan \"{id}\": use lower-case letters, digits and underscores in its id");
            ensure!(
                catalogue.plans[..index].iter().all(|other| other.id != *id),
                "plan \"{id}\" is listed twice"
            );
            let is_free = plan.monthly_cents.or(plan.yearly_cents).is_none();
            ensure!(
                is_free == (index == 0),
                "plan \"{id}\": the first plan must have no price, and every other plan one"
            );
            let has_room =
                limits.pages != Some(0) && limits.members != Some(0) && limits.min_interval_seconds > 0;
            ensure!(has_room, "plan \"{id}\": pages, members and min_interval_seconds must be at least 1");
        }
        Ok(catalogue)
    }

    pub fn free(&self) -> &Plan {
        &self.plans[0]
    }

    /// A plan that is no longer listed counts as the free one.
    pub fn plan(&self, id: &str) -> &Plan {
        self.plans.iter().find(|plan| plan.id == id).unwrap_or(self.free())
    }

    pub fn offers(&self) -> &[Offer] {
        &self.offers
    }

    pub fn offer(&self, id: &str) -> Option<&Offer> {
        self.offers.iter().find(|offer| offer.id == id)
    }

    pub fn offer_at(&self, price: &str) -> Option<&Offer> {
        self.offers.iter().find(|offer| offer.prices.iter().any(|known| known == price))
    }

    pub fn min_interval_seconds(&self) -> i64 {
        self.plans.iter().map(|plan| plan.limits.min_interval_seconds).min().unwrap_or(1).into()
    }
}

/// An amount in a currency's smallest unit, as people read it: `$9`, `€9.50`, `900 JPY`.
pub fn money(amount: i64, currency: &str) -> String {
    let is_whole = "bif clp djf gnf jpy kmf krw mga pyg rwf ugx vnd vuv xaf xof xpf"
        .split(' ')
        .any(|code| code == currency);
    let number = match amount % 100 {
        _ if is_whole => amount.to_string(),
        0 => (amount / 100).to_string(),
        cents => format!("{}.{cents:02}", amount / 100),
    };
    match currency {
        "usd" => format!("${number}"),
        "eur" => format!("€{number}"),
        "gbp" => format!("£{number}"),
        code => format!("{number} {}", code.to_uppercase()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_faulty_file_is_refused_with_its_reason() {
        for (from, to, reason) in [
            ("subscribers = 25", "subscriber = 25", "unknown field `subscriber`"),
            ("members = 1", "members = 0", "at least 1"),
            ("id = \"team\"", "id = \"pro\"", "listed twice"),
            ("id = \"free\"", "id = \"free\"\nmonthly_cents = 1", "the first plan must have no price"),
            ("monthly_cents = 900", "monthly_cents = 9.5", "line 29"),
        ] {
            let error = Catalogue::hosted(Some(&BUILT_IN.replace(from, to)), |_| None).err().expect(to);
            assert!(format!("{error:#}").contains(reason), "{error:#}");
        }
    }

    #[test]
    fn earlier_prices_keep_their_plan_and_no_price_has_two() {
        let catalogue =
            Catalogue::hosted(None, |name| (name == "STRIPE_PRO_YEARLY_PRICE_ID").then(|| "new, old".into()))
                .unwrap();
        assert_eq!(catalogue.offer_at("old").unwrap().prices[0], "new");
        assert!(Catalogue::hosted(None, |_| Some("same".into())).is_err());
    }

    #[test]
    fn amounts_follow_their_currency() {
        assert_eq!([money(900, "usd"), money(905, "eur"), money(900, "jpy")], ["$9", "€9.05", "900 JPY"]);
    }
}
