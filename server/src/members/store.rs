//! Queries on memberships.

use sea_query::{Expr, ExprTrait, Order, Query};

use super::{Belonging, Membership, Role};
use crate::{orgs::Organization, prelude::*};

/// In the order of joining.
pub async fn all(db: &mut Tenant) -> Result<Vec<Membership>> {
    db.query(Membership::select().order_by("id", Order::Asc).take()).await
}

pub async fn set_role(db: &mut Tenant, id: MemberId, role: Role) -> Result {
    db.update::<Membership>(col("id").eq(id), vec![("role", role.into())]).await.map(drop)
}

/// A person's organizations, in the order in which they joined.
pub async fn belongings(db: &mut Conn, user: UserId) -> Result<Vec<Belonging>> {
    matching(db, col("user_id").eq(user)).await
}

/// One, or none once the member has been removed.
pub async fn belonging_of(db: &mut Conn, member: MemberId) -> Result<Vec<Belonging>> {
    matching(db, Expr::col((Membership::TABLE, "id")).eq(member)).await
}

pub async fn belongings_in(db: &mut Conn, scope: Scope) -> Result<Vec<Belonging>> {
    matching(db, col("organization_id").eq(scope)).await
}

async fn matching(db: &mut Conn, condition: Expr) -> Result<Vec<Belonging>> {
    let query = Query::select()
        .columns(["id", "slug", "name", "plan"].map(|column| (Organization::TABLE, column)))
        .columns(["role", "organization_id", "paused_reason"])
        .expr_as(Expr::col((Membership::TABLE, "id")), "member_id")
        .from(Membership::TABLE)
        .inner_join(Organization::TABLE, Expr::col((Organization::TABLE, "id")).equals("organization_id"))
        .and_where(condition)
        .order_by((Membership::TABLE, "id"), Order::Asc)
        .take();
    db.fetch(&query).await
}
