//! The one line at the top of a page. Its wording is Statuspage's, which customers know.

use crate::{
    incidents::Severity,
    services::ServiceStatus::{self, *},
};

#[derive(Debug, PartialEq)]
pub struct Banner {
    /// The status whose colour and icon it takes.
    pub tone: ServiceStatus,
    pub text: &'static str,
}

/// `incident` is the severity of the worst open incident. The page never says that all is well above one.
pub fn of(statuses: impl Iterator<Item = ServiceStatus>, incident: Option<Severity>) -> Banner {
    let (known, unknown): (Vec<_>, Vec<_>) = statuses.partition(|status| *status != NoData);
    let any = |status| known.contains(&status);
    let all = |status| any(status) && known.iter().all(|other| *other == status);
    let (tone, text) = match incident {
        _ if all(MajorOutage) => (MajorOutage, "Major System Outage"),
        _ if any(MajorOutage) || all(PartialOutage) => (PartialOutage, "Partial System Outage"),
        _ if any(PartialOutage) => (Degraded, "Minor Service Outage"),
        _ if all(Degraded) && known.len() > 1 => (Degraded, "Degraded System Service"),
        _ if any(Degraded) => (Degraded, "Partially Degraded Service"),
        Some(severity) => (tone_of(severity), "Incident in Progress"),
        None if known.is_empty() && !unknown.is_empty() => (NoData, "No Status Data Yet"),
        None => (Operational, "All Systems Operational"),
    };
    Banner { tone, text }
}

pub fn tone_of(severity: Severity) -> ServiceStatus {
    match severity {
        Severity::Minor => Degraded,
        Severity::Major => PartialOutage,
        Severity::Critical => MajorOutage,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_first_matching_rule_names_the_banner() {
        for (statuses, text) in [
            (&[][..], "All Systems Operational"),
            (&[Operational, NoData], "All Systems Operational"),
            (&[NoData], "No Status Data Yet"),
            (&[MajorOutage, MajorOutage], "Major System Outage"),
            (&[MajorOutage, Operational], "Partial System Outage"),
            (&[PartialOutage], "Partial System Outage"),
            (&[PartialOutage, Degraded], "Minor Service Outage"),
            (&[Degraded, Degraded], "Degraded System Service"),
            (&[Degraded], "Partially Degraded Service"),
        ] {
            assert_eq!(of(statuses.iter().copied(), None).text, text, "{statuses:?}");
        }
    }

    #[test]
    fn an_open_incident_keeps_the_page_from_saying_that_all_is_well() {
        assert_eq!(
            of([Operational].into_iter(), Some(Severity::Minor)),
            Banner { tone: Degraded, text: "Incident in Progress" }
        );
    }
}
