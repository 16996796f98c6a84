"""The mail server is away for a while."""

import judge
from rig import tenant
from rig.node import outbox_drained
from rig.peers import Peers
from rig.waiting import eventually
from rig.world import World


async def smtp_down(world: World) -> None:
    """The mail server refuses connections, then mail, and then takes the page, once."""
    peers = Peers(world)
    node = await (await peers.node()).start()
    api = await tenant.register(node)
    await tenant.add_hook(api, peers)
    shop = await tenant.watch(api, peers, "Shop")
    await outbox_drained(node)

    async def has_failed(words: str) -> bool:
        return any(words in delivery["last_error"] for delivery in await api.all("/deliveries"))

    async def shows_in_metrics() -> bool:
        names = ("delivery_failures_total", "outbox_waiting", "outbox_oldest_age_seconds")
        return all([await node.metric(f'belfry_{name}{{lane="staff"}}') > 0 for name in names])

    peers.stop_mail()
    shop.target.status = 500
    await peers.paged("Shop", judge.FIRST)
    await eventually("the failure to be listed", lambda: has_failed("SMTP"))
    await eventually("the failure to show in the metrics", shows_in_metrics)

    await peers.start_mail()
    peers.mail_refusal = "451 Come back later"
    await eventually("the refusal to be listed", lambda: has_failed("Come back later"))
    # The page waits in the database, and not in the process.
    await node.kill()
    await node.start()
    shop.target.status = 200

    def news() -> list[str]:
        return [message.event for message in peers.messages if message.to == judge.MAIL and "Shop" in message.about]

    await eventually("the recovery to reach the webhook", lambda: peers.messages[-1].event == judge.RESOLVED)
    peers.mail_refusal = None
    await eventually("the recovery to be mailed", lambda: judge.RESOLVED in news())
    await outbox_drained(node)
    world.expect(news() == [judge.OPENED, judge.RESOLVED], f"the mails were {news()}")
    world.expect(not await api.all("/deliveries"), "a delivery is still listed as failed")
