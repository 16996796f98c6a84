//! The one line at the top of a page. Its wording is Statuspage's, which customers know.

use crate::{
    incidents::Severity,
    services::ServiceStatus::{self, *},
    words::Words,
};

#[derive(Debug, PartialEq)]
pub struct Banner {
    /// The status whose colour and icon it takes.
    pub tone: ServiceStatus,
    pub text: &'static str,
}

/// `incident` is the severity of the worst open incident. The page never says that all is well above one.
pub fn of(
    statuses: impl Iterator<Item = ServiceStatus>,
    incident: Option<Severity>,
    words: &'static Words,
) -> Banner {
    let (known, unknown): (Vec<_>, Vec<_>) = statuses.partition(|status| *status != NoData);
    let any = |status| known.contains(&status);
    let all = |status| any(status) && known.iter().all(|other| *other == status);
    let (tone, text) = match incident {
        _ if all(MajorOutage) => (MajorOutage, &words.major_system_outage),
        _ if any(MajorOutage) || all(PartialOutage) => (PartialOutage, &words.partial_system_outage),
        _ if any(PartialOutage) => (Degraded, &words.minor_service_outage),
        _ if all(Degraded) && known.len() > 1 => (Degraded, &words.degraded_system),
        _ if any(Degraded) => (Degraded, &words.partly_degraded),
        Some(severity) => (tone_of(severity), &words.incident_in_progress),
        None if any(UnderMaintenance) => (UnderMaintenance, &words.system_maintenance),
        None if known.is_empty() && !unknown.is_empty() => (NoData, &words.no_status_yet),
        None => (Operational, &words.all_operational),
    };
    Banner { tone, text: text.as_str() }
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
    use crate::words::Language;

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
            (&[Operational, UnderMaintenance], "Service Under Maintenance"),
            (&[Degraded, UnderMaintenance], "Partially Degraded Service"),
        ] {
            assert_eq!(
                of(statuses.iter().copied(), None, Language::English.words()).text,
                text,
                "{statuses:?}"
            );
        }
    }

    #[test]
    fn an_open_incident_keeps_the_page_from_saying_that_all_is_well() {
        assert_eq!(
            of([Operational].into_iter(), Some(Severity::Minor), Language::English.words()),
            Banner { tone: Degraded, text: "Incident in Progress" }
        );
    }
}
