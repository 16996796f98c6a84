//! `/channels`.

use serde_json::json;

use super::{Card, Channel, ChannelPatch, ChannelView, Message, NewChannel, Occasion, health};
use crate::{http::handler::*, incidents::Severity, orgs, plans::Feature};

pub fn routes() -> Routes {
    Routes::new()
        .routes(routes!(list_channels, create_channel))
        .routes(routes!(get_channel, update_channel, delete_channel))
        .routes(routes!(test_channel))
}

/// List channels
#[utoipa::path(get, path = "/channels", tag = "channels", params(Paging), responses((status = 200, body = List<ChannelView>)))]
async fn list_channels(access: Access, Query(paging): Query<Paging>) -> Result<Json<List<ChannelView>>> {
    let channels: List<Channel> = paging.oldest_first(&mut access.read(), Channel::select()).await?;
    Ok(Json(channels.map(|channel| channel.view(&access.app, access.plan()))))
}

/// Create a channel
#[utoipa::path(post, path = "/channels", tag = "channels", request_body = NewChannel, responses((status = 201, body = ChannelView)))]
async fn create_channel(
    access: Access<Configure>,
    Json(new): Json<NewChannel>,
) -> Result<Created<ChannelView>> {
    let mut change = access.change().await?;
    let channel = super::create(&mut change, new).await?;
    change.commit().await?;
    Ok(Created(channel))
}

/// Get a channel
#[utoipa::path(get, path = "/channels/{id}", tag = "channels", responses((status = 200, body = ChannelView)))]
async fn get_channel(access: Access, Path(id): Path<ChannelId>) -> Result<Json<ChannelView>> {
    Ok(Json(access.read().get::<Channel>(id).await?.view(&access.app, access.plan())))
}

/// Change a channel
#[utoipa::path(patch, path = "/channels/{id}", tag = "channels", request_body = ChannelPatch, responses((status = 200, body = ChannelView)))]
async fn update_channel(
    access: Access<Configure>,
    Path(id): Path<ChannelId>,
    Json(patch): Json<ChannelPatch>,
) -> Result<Json<ChannelView>> {
    let mut change = access.change().await?;
    let channel = super::update(&mut change, id, patch).await?;
    change.commit().await?;
    Ok(Json(channel))
}

/// Delete a channel
#[utoipa::path(delete, path = "/channels/{id}", tag = "channels", responses((status = 204)))]
async fn delete_channel(access: Access<Configure>, Path(id): Path<ChannelId>) -> Result<StatusCode> {
    let mut change = access.change().await?;
    super::delete(&mut change, id).await?;
    change.commit().await?;
    Ok(StatusCode::NO_CONTENT)
}

#[derive(Serialize, ToSchema)]
struct ChannelTest {
    delivered: bool,
    error: Option<String>,
}

/// Send a test message now, once. A webhook gets `channel.test`
#[utoipa::path(post, path = "/channels/{id}/test", tag = "channels", responses((status = 200, body = ChannelTest)))]
async fn test_channel(access: Access<Configure>, Path(id): Path<ChannelId>) -> Result<Json<ChannelTest>> {
    let channel: Channel = access.read().get(id).await?;
    access.plan().feature(Feature::Channels)?;
    access.app.limits.on_demand.spend(access.belonging.id)?;
    let payload = json!({ "type": "channel.test", "timestamp": access.app.now(), "data": { "id": id, "name": channel.name } });
    let (organization, delivery) = (orgs::current(&mut access.read()).await?, DeliveryId::generate());
    let card = Card {
        headline: format!("[Test] Alerts from {} will arrive here", organization.name),
        text: format!("{} sent this test. Nothing is wrong.", access.actor().name),
        links: vec![("Open Belfry".into(), organization.console_url(&access.app, "/channels"))],
    };
    let message = Message {
        occasion: Occasion::Test,
        severity: Severity::Minor,
        key: delivery.to_string(),
        card,
        payload: payload.to_string(),
    };
    let failure = health::send(&access.app, access.scope(), &channel, delivery, &message).await.err();
    Ok(Json(ChannelTest { delivered: failure.is_none(), error: failure.map(|failure| failure.message) }))
}
