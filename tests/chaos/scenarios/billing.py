"""Stripe is away for a while."""

import asyncio
import subprocess
from pathlib import Path

from rig import tenant
from rig.client import request
from rig.peers import Peers
from rig.waiting import require
from rig.world import HOST, World

STAND_IN = Path(__file__).parents[2] / "stripe" / "server.mjs"
WEBHOOK_SECRET = "whsec_for_tests"


async def stripe_down(world: World) -> None:
    """Stripe fails and hangs around a purchase, which is neither lost nor undone."""
    stand_in = world.spawn(["node", STAND_IN], "stripe.log", stdin=subprocess.PIPE, stdout=subprocess.PIPE)
    base = (await asyncio.to_thread(stand_in.stdout.readline)).decode().strip()
    require(base, "the Stripe stand-in did not start: see stripe.log")

    async def control(method: str, path: str, **fields):
        reply = await request(int(base.rpartition(":")[2]), method, f"/control{path}", fields or None)
        require(reply.is_ok, str(reply))
        return reply.json

    async def deliver(**which) -> set[int]:
        return {outcome["status"] for outcome in await control("POST", "/deliver", **which)}

    async def expect_plan(plan: str, when: str) -> None:
        standing = await api.get("/billing/subscription")
        world.expect(standing["plan"] == plan, f"{when}, the plan is {standing['plan']} and not {plan}")

    async def expect_clear_error(path: str, **fields) -> None:
        reply = await api.attempt("POST", path, fields)
        is_clear = reply.status == 503 and reply.json["code"] == "stripe_unavailable"
        world.expect(is_clear and "Stripe" in reply.json["detail"], f"with Stripe down, {reply}")

    async def expect_refused_events(**which) -> None:
        statuses = await deliver(**which)
        world.expect(statuses and min(statuses) >= 500, f"with Stripe down, its events were answered {statuses}")

    prices = [f"{plan}_{period}" for plan in ("pro", "team") for period in ("monthly", "yearly")]
    node = await Peers(world).node(
        BELFRY_MODE="hosted",
        STRIPE_API_BASE=base,
        STRIPE_SECRET_KEY="sk_test_for_tests",
        STRIPE_WEBHOOK_SECRET=WEBHOOK_SECRET,
        **{f"STRIPE_{price.upper()}_PRICE_ID": f"price_{price}" for price in prices},
    )
    webhook_url = f"http://{HOST}:{node.port}/api/v1/billing/webhook"
    await control("POST", "/setup", webhook_url=webhook_url, webhook_secret=WEBHOOK_SECRET, auto_deliver=False)
    api = await tenant.register(await node.start())

    for mode in ("error", "hang"):
        await control("POST", "/outage", mode=mode)
        await expect_clear_error("/billing/checkout", plan_id="pro_monthly")
    await control("POST", "/outage", mode="off")
    await api.post("/billing/checkout", plan_id="pro_monthly")
    checkout = (await control("GET", "/state"))["sessions"][-1]

    await control("POST", "/outage", mode="error")
    await control("POST", f"/sessions/{checkout['id']}/complete")
    await expect_refused_events()
    await expect_plan("free", "before the payment could be confirmed")
    await control("POST", "/outage", mode="off")
    statuses = await deliver()
    world.expect(statuses == {200}, f"with Stripe back, its events were answered {statuses}")
    await expect_plan("pro", "with Stripe back")

    await control("POST", "/outage", mode="error")
    await expect_refused_events(ids=[(await control("GET", "/events"))[-1]["id"]])
    await expect_clear_error("/billing/cancel", immediate=True)
    await node.kill()
    await node.start()
    await expect_plan("pro", "after a restart with Stripe down")
    # The free plan has no keys.
    await api.post("/api-keys", name="Paid for")
    await control("POST", "/outage", mode="off")
    await api.post("/billing/change-plan", plan_id="team_monthly")
    await expect_plan("team", "after a change with Stripe back")
