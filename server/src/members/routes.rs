//! `/members`. People join through `/invitations`.

use super::{Member, Membership, Role};
use crate::http::handler::*;

pub fn routes() -> Routes {
    Routes::new().routes(routes!(list_members)).routes(routes!(get_member, update_member, remove_member))
}

/// List members
#[utoipa::path(get, path = "/members", tag = "members", params(Paging), responses((status = 200, body = List<Member>)))]
async fn list_members(access: Access<Belong>, Query(paging): Query<Paging>) -> Result<Json<List<Member>>> {
    let mut db = access.read();
    let List { items, next_cursor } = paging.oldest_first(&mut db, Membership::select()).await?;
    Ok(Json(List { items: super::views(&mut db, items).await?, next_cursor }))
}

/// Get a member
#[utoipa::path(get, path = "/members/{id}", tag = "members", responses((status = 200, body = Member)))]
async fn get_member(access: Access<Belong>, Path(id): Path<MemberId>) -> Result<Json<Member>> {
    Ok(Json(super::one(&mut access.read(), id).await?))
}

#[derive(Deserialize, ToSchema)]
#[serde(deny_unknown_fields)]
struct MemberPatch {
    role: Role,
}

/// Change a member's role
///
/// Only an owner can make or unmake an owner, and the last owner stays one.
#[utoipa::path(patch, path = "/members/{id}", tag = "members", request_body = MemberPatch, responses((status = 200, body = Member)))]
async fn update_member(
    access: Access<Manage>,
    Path(id): Path<MemberId>,
    Json(patch): Json<MemberPatch>,
) -> Result<Json<Member>> {
    let mut change = access.change().await?;
    let member = super::set_role(&mut change, access.belonging.member_id, id, patch.role).await?;
    change.commit().await?;
    Ok(Json(member))
}

/// Remove a member, or leave
///
/// Their streams end, and the API keys and invitations that they made are deleted.
#[utoipa::path(delete, path = "/members/{id}", tag = "members", responses((status = 204)))]
async fn remove_member(access: Access<Belong>, Path(id): Path<MemberId>) -> Result<StatusCode> {
    access.person()?;
    let mut change = access.change().await?;
    super::remove(&mut change, access.belonging.member_id, id).await?;
    change.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}
