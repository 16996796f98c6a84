//! `/pages`.

use super::{
    NewPage, Page, PagePatch, PageView,
    branding::{self, Branding, BrandingPatch},
};
use crate::{http::handler::*, orgs, public};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_pages, create_page))
        .routes(routes!(get_page, update_page, delete_page))
        .routes(routes!(get_branding, update_branding))
        .routes(routes!(preview_branding))
        .routes(routes!(get_pass))
}

/// List status pages
#[utoipa::path(get, path = "/pages", tag = "pages", params(Paging), responses((status = 200, body = List<PageView>)))]
async fn list_pages(access: Access, Query(paging): Query<Paging>) -> Result<Json<List<PageView>>> {
    let mut db = access.read();
    let organization = orgs::current(&mut db).await?;
    let pages = paging.oldest_first(&mut db, Page::select()).await?;
    Ok(Json(pages.map(|page: Page| page.view(&access.app, &organization))))
}

/// Create a status page
#[utoipa::path(post, path = "/pages", tag = "pages", request_body = NewPage, responses((status = 201, body = PageView)))]
async fn create_page(access: Access<Configure>, Json(new): Json<NewPage>) -> Result<Created<PageView>> {
    let patch = PagePatch::from(new).prepare(&access.app).await?;
    let mut change = access.change().await?;
    let page = super::create(&mut change, patch).await?;
    change.commit().await?;
    Ok(Created(page))
}

/// Get a status page
#[utoipa::path(get, path = "/pages/{id}", tag = "pages", responses((status = 200, body = PageView)))]
async fn get_page(access: Access, Path(id): Path<PageId>) -> Result<Json<PageView>> {
    let mut db = access.read();
    let organization = orgs::current(&mut db).await?;
    Ok(Json(db.get::<Page>(id).await?.view(&access.app, &organization)))
}

/// Change a status page
#[utoipa::path(patch, path = "/pages/{id}", tag = "pages", request_body = PagePatch, responses((status = 200, body = PageView)))]
async fn update_page(
    access: Access<Configure>,
    Path(id): Path<PageId>,
    Json(patch): Json<PagePatch>,
) -> Result<Json<PageView>> {
    let patch = patch.prepare(&access.app).await?;
    let mut change = access.change().await?;
    let page = super::update(&mut change, id, patch).await?;
    change.commit().await?;
    Ok(Json(page))
}

/// Delete a status page with its services, monitors and subscribers
#[utoipa::path(delete, path = "/pages/{id}", tag = "pages", responses((status = 204)))]
async fn delete_page(access: Access<Configure>, Path(id): Path<PageId>) -> Result<StatusCode> {
    let mut change = access.change().await?;
    super::delete(&mut change, id).await?;
    change.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}

/// Get a page's logo, favicon, colours and CSS
#[utoipa::path(get, path = "/pages/{id}/branding", tag = "pages", responses((status = 200, body = Branding)))]
async fn get_branding(access: Access, Path(id): Path<PageId>) -> Result<Json<Branding>> {
    let mut db = access.read();
    let page = db.get(id).await?;
    Branding::of(&mut db, &page).await.map(Json)
}

/// Change a page's branding
#[utoipa::path(patch, path = "/pages/{id}/branding", tag = "pages", request_body = BrandingPatch, responses((status = 200, body = Branding)))]
async fn update_branding(
    access: Access<Configure>,
    Path(id): Path<PageId>,
    Json(patch): Json<BrandingPatch>,
) -> Result<Json<Branding>> {
    access.commit(async |change| branding::update(change, id, patch).await).await.map(Json)
}

#[derive(Serialize, ToSchema)]
struct PagePreview {
    /// A whole document that loads nothing, for a sandboxed frame.
    html: String,
}

/// Render a page as it would look with a change to its branding. Nothing is stored
#[utoipa::path(post, path = "/pages/{id}/preview", tag = "pages", request_body = BrandingPatch, responses((status = 200, body = PagePreview)))]
async fn preview_branding(
    access: Access<Configure>,
    Path(id): Path<PageId>,
    Json(patch): Json<BrandingPatch>,
) -> Result<Json<PagePreview>> {
    let mut db = access.snapshot().await?;
    let page = db.get(id).await?;
    let mut branding = Branding::of(&mut db, &page).await?;
    branding.apply(patch)?;
    Ok(Json(PagePreview { html: public::preview(&access.app, db, page, branding).await? }))
}

#[derive(Serialize, ToSchema)]
struct PagePass {
    /// Opens the page in a browser. It works for two minutes.
    url: String,
}

/// Get a link that opens a members-only page for the caller
#[utoipa::path(post, path = "/pages/{id}/pass", tag = "pages", responses((status = 200, body = PagePass)))]
async fn get_pass(access: Access, Path(id): Path<PageId>) -> Result<Json<PagePass>> {
    access.person()?;
    let mut db = access.read();
    let (page, organization) = (db.get(id).await?, orgs::current(&mut db).await?);
    Ok(Json(PagePass {
        url: public::pass_url(&access.app, &organization, &page, access.belonging.member_id),
    }))
}
