//! A page's banner as a small image, for a README or a footer.

use askama::Template;

use super::banner::Banner;
use crate::services::ServiceStatus;

/// Laid over a stale copy, which has no room to explain itself.
pub const STALE_COVER: &str =
    r##"<rect x="48" width="100%" height="20" fill="#5b6170"/><text x="56" y="14">Unknown</text>"##;

#[derive(Template)]
#[template(path = "feeds/badge.svg")]
pub struct Badge(pub Banner);

impl Badge {
    /// The text is fitted to this, since the viewer's fonts are not known.
    fn text_width(&self) -> usize {
        self.0.text.len() * 6
    }

    /// The design tokens' inks, on which white is legible.
    fn colour(&self) -> &'static str {
        match self.0.tone {
            ServiceStatus::NoData => "#5b6170",
            ServiceStatus::Operational => "#11683f",
            ServiceStatus::Degraded => "#775600",
            ServiceStatus::PartialOutage => "#9a4307",
            ServiceStatus::MajorOutage => "#b01c29",
        }
    }
}
