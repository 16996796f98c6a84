//! Words prepared on a calm day, from which an incident or an update can start.

mod routes;

pub use self::routes::routes;
use super::{IncidentStatus, Severity};
use crate::{
    prelude::*,
    services::{Service, ServiceStatus},
    text,
};

record! {
    #[derive(Serialize, ToSchema)]
    pub struct IncidentTemplate in "incident_templates" of Tenant {
        id: TemplateId,
        name: String,
        title: String,
        body: String,
        status: IncidentStatus,
        severity: Severity,
        /// May name services that have been deleted since.
        #[schema(value_type = Vec<ServiceId>)]
        service_ids: Stored<Vec<ServiceId>>,
        service_status: Option<ServiceStatus>,
        created_at: Time,
    }
}

impl Subject for IncidentTemplate {
    const KIND: &str = "template";
    const ON_PAGES: bool = false;

    fn identity(&self) -> (uuid::Uuid, &str) {
        (self.id.0, &self.name)
    }
}

inputs! {
    NewIncidentTemplate, IncidentTemplatePatch;
    required {
        name: String,
    }
    optional {
        title: String,
        body: String,
        status: IncidentStatus,
        severity: Severity,
        service_ids: Vec<ServiceId>,
    }
    nullable {
        service_status: ServiceStatus,
    }
}

async fn create(change: &mut Change, patch: IncidentTemplatePatch) -> Result<IncidentTemplate> {
    let blank = IncidentTemplate {
        id: TemplateId::generate(),
        name: String::new(),
        title: String::new(),
        body: String::new(),
        status: IncidentStatus::Investigating,
        severity: Severity::Major,
        service_ids: Stored::default(),
        service_status: None,
        created_at: change.now,
    };
    store(change, blank, patch, "created").await
}

async fn update(
    change: &mut Change,
    id: TemplateId,
    patch: IncidentTemplatePatch,
) -> Result<IncidentTemplate> {
    let template = change.get(id).await?;
    store(change, template, patch, "updated").await
}

async fn store(
    change: &mut Change,
    mut template: IncidentTemplate,
    patch: IncidentTemplatePatch,
    verb: &str,
) -> Result<IncidentTemplate> {
    text::set_checked(&mut template.name, "name", patch.name, text::name)?;
    text::set_checked(&mut template.title, "title", patch.title, text::line)?;
    text::set_checked(&mut template.body, "body", patch.body, text::body)?;
    text::set(&mut template.status, patch.status);
    text::set(&mut template.severity, patch.severity);
    text::set(&mut template.service_status, patch.service_status.map(ServiceStatus::declarable).transpose()?);
    if let Some(ids) = patch.service_ids {
        template.service_ids.0 =
            change.existing::<Service, _>("service_ids", ids, &template.service_ids).await?;
    }
    change.put(&template).await?;
    change.changed(verb, &template).await?;
    Ok(template)
}

async fn delete(change: &mut Change, id: TemplateId) -> Result {
    let template: IncidentTemplate = change.get(id).await?;
    change.delete::<IncidentTemplate>(id).await?;
    change.deleted(&template).await
}
