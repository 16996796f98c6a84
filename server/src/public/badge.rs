//! Small images for a README or a footer: the banner, and the last 30 days' uptime.

use askama::Template;
use jiff::ToSpan;

use super::visit::Visit;
use crate::{
    clock,
    plans::Feature,
    prelude::*,
    services::ServiceStatus,
    uptime::{self, Tally},
    words::Words,
};

#[derive(Template)]
#[template(path = "feeds/badge.svg")]
pub struct Badge {
    label: &'static str,
    text: String,
    tone: ServiceStatus,
    words: &'static Words,
}

pub async fn status(visit: &mut Visit) -> Result<Badge> {
    let (banner, words) = (visit.present().await?.banner, visit.page.language.words());
    Ok(Badge { label: words.status.as_str(), text: banner.text.into(), tone: banner.tone, words })
}

/// Green where the page's target is met and red where it is missed. Without a target it takes no side.
pub async fn sla(visit: &mut Visit) -> Result<Badge> {
    if !visit.plan().has(Feature::SlaBadge) {
        return Err(Error::not_found("badge"));
    }
    let (zone, words, services) =
        (clock::zone(&visit.page.time_zone), visit.page.language.words(), visit.services().await?);
    let today = visit.now.zoned(&zone).date();
    let uptimes =
        uptime::report(&mut visit.db, &services, today.saturating_sub(29.days())..=today, &zone, visit.now)
            .await?;
    let percent = uptimes.iter().map(|uptime| uptime.total).fold(Tally::EMPTY, Tally::plus).percent();
    let tone = match (percent, visit.page.sla_target) {
        (None, _) => ServiceStatus::NoData,
        (_, None) => ServiceStatus::UnderMaintenance,
        (Some(percent), Some(target)) if percent >= target => ServiceStatus::Operational,
        _ => ServiceStatus::MajorOutage,
    };
    let text = percent.map_or(words.no_data.to_string(), |percent| words.percentage(percent));
    Ok(Badge { label: words.uptime_badge.as_str(), text, tone, words })
}

/// Text is fitted to this, since the viewer's fonts are not known.
fn width(text: &str) -> usize {
    text.chars()
        .map(|c| match c {
            '\u{2e80}'.. | '%' => 11,
            '0'..='9' => 7,
            _ => 6,
        })
        .sum()
}

/// The design tokens' inks, on which white is legible.
pub fn ink(tone: ServiceStatus) -> &'static str {
    match tone {
        ServiceStatus::NoData => "#5b6170",
        ServiceStatus::Operational => "#11683f",
        ServiceStatus::UnderMaintenance => "#1a5bb8",
        ServiceStatus::Degraded => "#775600",
        ServiceStatus::PartialOutage => "#9a4307",
        ServiceStatus::MajorOutage => "#b01c29",
    }
}

impl Badge {
    /// Where the coloured half begins.
    fn split(&self) -> usize {
        width(self.label) + 14
    }

    /// Laid over a stale copy, which has no room to explain itself.
    pub fn stale_cover(&self) -> String {
        let (split, grey, unknown) = (self.split(), ink(ServiceStatus::NoData), &self.words.unknown);
        format!(
            r#"<rect x="{split}" width="100%" height="20" fill="{grey}"/><text x="{}" y="14">{unknown}</text>"#,
            split + 4
        )
    }
}
