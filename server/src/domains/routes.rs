//! `/pages/{id}/domain`.

use super::{certificates::Certificate, proof};
use crate::{http::handler::*, orgs, pages::Page, plans::Feature};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(get_domain)).routes(routes!(verify_domain))
}

#[derive(Serialize, ToSchema)]
struct Domain {
    custom_domain: Option<String>,
    verified_at: Option<Time>,
    /// What to publish in DNS: one record that proves the domain, and one that leads it here.
    records: Vec<DnsRecord>,
    /// Null unless the operator has set a domain for pages.
    subdomain_url: Option<String>,
    /// Whether this server gets certificates itself. If not, a proxy in front of it must.
    manages_certificates: bool,
    certificate_expires_at: Option<Time>,
    /// Why the latest attempt to get one failed. It is tried again by itself.
    certificate_error: Option<String>,
}

#[derive(Serialize, ToSchema)]
struct DnsRecord {
    kind: &'static str,
    name: String,
    value: String,
}

async fn view(app: &App, mut db: Tenant, id: PageId) -> Result<Json<Domain>> {
    let (page, organization): (Page, _) = (db.get(id).await?, orgs::current(&mut db).await?);
    let (mut records, mut certificate) = (Vec::new(), None::<Certificate>);
    if let Some(domain) = &page.custom_domain {
        let ((name, value), host) = (proof::record(id, domain), super::own_host(app));
        let kind = if host.parse::<std::net::Ipv4Addr>().is_ok() { "A" } else { "CNAME" };
        records = vec![
            DnsRecord { kind: "TXT", name, value },
            DnsRecord { kind, name: domain.clone(), value: host.into() },
        ];
        certificate = db.shared().find(domain).await?.filter(|_| page.domain_verified_at.is_some());
    }
    Ok(Json(Domain {
        subdomain_url: super::subdomain(app, &organization, &page).map(|host| super::origin(app, &host)),
        custom_domain: page.custom_domain,
        verified_at: page.domain_verified_at,
        records,
        manages_certificates: app.config.https.is_some(),
        certificate_expires_at: certificate.as_ref().and_then(|certificate| certificate.expires_at),
        certificate_error: certificate.and_then(|certificate| certificate.last_error),
    }))
}

/// Get the state of a page's domain, and the DNS records that it needs
#[utoipa::path(get, path = "/pages/{id}/domain", tag = "pages", responses((status = 200, body = Domain)))]
async fn get_domain(access: Access, Path(id): Path<PageId>) -> Result<Json<Domain>> {
    view(&access.app, access.read(), id).await
}

/// Look for the domain's TXT record now
///
/// Answers 409 `domain_unproven` while it is not there. Belfry also looks by itself for a week.
#[utoipa::path(post, path = "/pages/{id}/domain/verify", tag = "pages", responses((status = 200, body = Domain)))]
async fn verify_domain(access: Access<Configure>, Path(id): Path<PageId>) -> Result<Json<Domain>> {
    let page = access.read().get(id).await?;
    access.plan().feature(Feature::CustomDomain)?;
    access.app.limits.on_demand.spend(access.belonging.id)?;
    proof::verify(&access.app, access.scope(), &page, Some(access.actor())).await?;
    view(&access.app, access.read(), id).await
}
