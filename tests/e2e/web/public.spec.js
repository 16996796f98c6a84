// The pages that the server renders for customers.
import { expect, test } from "./fixtures.js";
import { inspect } from "./inspect.js";
import { watch } from "./steps.js";

test("the public pages pass axe and fit a phone", async ({ page, api, target }) => {
  const { service } = await watch(api, target);
  await api("POST", "/services", { name: "Website", group_name: "Web" });
  const incident = await api("POST", "/incidents", {
    title: "Slow replies",
    body: "We are looking into it.",
    service_ids: [service.id],
    service_status: "partial_outage",
  });
  const [{ url }] = (await api("GET", "/pages")).items;

  for (const [name, address] of Object.entries({
    status: url,
    incident: incident.public_url,
    subscribe: `${url}/subscribe`,
  })) {
    expect((await page.goto(address)).status()).toBe(200);
    await inspect(page, `public-${name}`);
  }
});
