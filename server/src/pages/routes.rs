//! `/pages`.

use super::{NewPage, Page, PagePatch, PageView};
use crate::{http::handler::*, orgs};

pub fn routes() -> Routes {
    Routes::new().routes(routes!(list_pages, create_page)).routes(routes!(get_page, update_page, delete_page))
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
