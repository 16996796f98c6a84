//! `/config`.

use axum::{Router, http::header, response::IntoResponse, routing::get};

use super::{Applied, Manifest, Manner, SCHEMA, variables::Variables};
use crate::{
    http::{LargeJson, handler::*, in_turn},
    yaml,
};

const SCHEMA_PATH: &str = "/api/belfry.schema.json";

pub fn routes() -> Routes {
    Routes::new().routes(routes!(export_config)).routes(routes!(apply_config))
}

pub fn schema_routes() -> Router<App> {
    Router::new().route(SCHEMA_PATH, get(async || Json(&*SCHEMA)))
}

/// Get the configuration as `belfry.yaml`, with each secret as a variable
#[utoipa::path(get, path = "/config", tag = "configuration", responses((status = 200, body = Object, content_type = "application/yaml")))]
async fn export_config(access: Access<Configure>) -> Result<impl IntoResponse> {
    access.app.limits.transfer.spend(access.belonging.id)?;
    let document = super::export(&access.app, &mut access.snapshot().await?).await?;
    let hint = format!("# yaml-language-server: $schema={}{SCHEMA_PATH}\n", access.app.config.public_url);
    let headers = [
        (header::CONTENT_TYPE, "application/yaml; charset=utf-8"),
        (header::CONTENT_DISPOSITION, "attachment; filename=\"belfry.yaml\""),
    ];
    Ok((headers, hint + &yaml::write(&document)))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct ConfigFile {
    /// The text of `belfry.yaml`.
    text: String,
    /// The values of the `${NAME}` in it.
    #[serde(default)]
    #[schema(value_type = std::collections::BTreeMap<String, String>)]
    variables: Variables,
    /// Deletes what the file's sections do not list.
    #[serde(default)]
    prune: bool,
    /// Only says what would change.
    #[serde(default)]
    dry_run: bool,
}

/// Make the configuration match a `belfry.yaml`: all of it, or on an error none
#[utoipa::path(post, path = "/config/apply", tag = "configuration", request_body = ConfigFile, responses((status = 200, body = Applied)))]
async fn apply_config(
    access: Access<Configure>,
    LargeJson(file): LargeJson<ConfigFile>,
) -> Result<Json<Applied>> {
    access.app.limits.transfer.spend(access.belonging.id)?;
    let manner = Manner { is_dry_run: file.dry_run, prunes: file.prune, import_starts: None };
    let manifest = in_turn(move || Manifest::read(&file.text, &file.variables)).await?;
    super::apply(&access, manifest, manner).await.map(Json)
}
