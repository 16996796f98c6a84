//! The DNS check: a name has records of a type, and perhaps a given one.

use std::net::IpAddr;

use hickory_resolver::proto::rr::{Name, RecordType};

use super::{
    Check,
    checker::{Run, timed},
};
use crate::{
    egress::{self, Failure, IpVersion, Policy},
    prelude::*,
    text,
};

text_enum! {
    pub enum RecordKind {
        A = "A",
        Aaaa = "AAAA",
        Caa = "CAA",
        Cname = "CNAME",
        Mx = "MX",
        Ns = "NS",
        Ptr = "PTR",
        Soa = "SOA",
        Srv = "SRV",
        Txt = "TXT",
    }
}

pub fn vet(check: &mut Check, policy: &Policy) -> Result {
    let open = &mut check.open;
    open.host = egress::split_host("host", &open.host)?.0;
    if open.record_type != RecordKind::Ptr && open.host.parse::<IpAddr>().is_ok() {
        return Err(Error::invalid("host", "Enter a name. Only PTR records are looked up by address."));
    }
    if let Some(typed) = &open.resolver {
        let (host, port) = policy.parse_host("resolver", typed)?;
        open.resolver = Some(egress::display_name(&host, port));
    }
    Ok(())
}

pub async fn run(run: &mut Run<'_>) -> Result<(), Failure> {
    let (check, resolver) = (run.check, &run.checker.egress.resolver);
    let (kind, shown) = (check.record_type.as_str(), egress::display_name(&check.host, None));
    run.overdue = "The name server did not answer".into();
    let mut server = None;
    if let Some((host, port)) = check.resolver.as_ref().and_then(|typed| egress::split_host("", typed).ok()) {
        let addresses = resolver.addresses(&host, IpVersion::Any).await?;
        run.evidence.address = Some(addresses[0].to_string());
        server = Some((addresses, port.unwrap_or(53)));
    }
    let name =
        check.host.parse::<IpAddr>().map_or(check.host.clone(), |address| Name::from(address).to_ascii());
    let record_type: RecordType = kind.parse().expect("each kind is spelled as in DNS");
    let lookup =
        resolver.records(&name, record_type, server.as_ref().map(|(addresses, port)| (addresses, *port)));
    let found = timed(&mut run.evidence.timings.dns_ms, lookup).await?;
    let found = found.ok_or_else(|| Failure::Theirs(format!("The name {shown} does not exist in DNS")))?;
    let mut answers: Vec<_> = found.iter().map(ToString::to_string).collect();
    answers.sort();
    run.evidence.quote(&answers.join("\n"));
    match check.expect.as_deref().map(str::trim) {
        _ if answers.is_empty() => Err(Failure::Theirs(format!("The name {shown} has no {kind} record"))),
        Some(wanted) if !answers.iter().any(|answer| is_same(check.record_type, answer, wanted)) => {
            let (answers, wanted) = (text::excerpt(&answers.join(", "), 200), text::excerpt(wanted, 100));
            Err(Failure::Theirs(format!("{kind} of {shown} is {answers}, expected {wanted}")))
        }
        _ => Ok(()),
    }
}

/// Names ignore case and a final dot. A mail or service record may be given by its host alone.
fn is_same(kind: RecordKind, answer: &str, wanted: &str) -> bool {
    let plain = |name: &str| idna::domain_to_unicode(name.trim_end_matches('.')).0;
    match kind {
        RecordKind::A | RecordKind::Aaaa => answer.parse::<IpAddr>().ok() == wanted.parse().ok(),
        RecordKind::Txt => answer == wanted || answer == wanted.trim_matches('"'),
        RecordKind::Mx | RecordKind::Srv if !wanted.contains(' ') => {
            answer.rsplit(' ').next().map(plain) == Some(plain(wanted))
        }
        _ => plain(answer) == plain(wanted),
    }
}
