// Measures the console with many monitors: the time until a screen is usable, and frames while scrolling.
// Usage: BELFRY_BIN=$PWD/target/release/belfry node tests/bench/console.js [--monitors 5000] [--services 1000]
import { createRequire } from "node:module";
import { parseArgs } from "node:util";
import { apiClient } from "../e2e/support/api.js";
import { startServer } from "../e2e/support/server.js";
import { startTarget } from "../e2e/support/target.js";
import config from "../e2e/web/playwright.config.js";

const { chromium } = createRequire(new URL("../e2e/", import.meta.url))("@playwright/test");
const { values } = parseArgs({
  options: {
    monitors: { type: "string", default: "5000" },
    services: { type: "string", default: "1000" },
  },
});
const LOADS = 5;
const FRAMES = 240;
const PIXELS_PER_FRAME = 40;
/** Before and after scrolling, so that the rows in view load their uptime. */
const REST_MS = 1000;
const SERVICES_PER_PAGE = 1000;
const SCREENS = {
  Dashboard: ["", "Services"],
  Services: ["services", "Services"],
  Monitors: ["monitors", "Monitors"],
};

const percentile = (samples, share) =>
  Math.round(samples.toSorted((a, b) => a - b)[Math.ceil(samples.length * share) - 1]);

/** The monitors are paused, so that the figures are the console's and not the checks'. */
async function populate(api, url) {
  const services = [];
  let status_page_id;
  for (let number = 0; number < Number(values.services); number++) {
    if (number > 0 && number % SERVICES_PER_PAGE === 0) {
      status_page_id = (await api("POST", "/pages", { title: `Page ${number}` })).id;
    }
    services.push(await api("POST", "/services", { name: `Service ${number}`, status_page_id }));
  }
  for (let number = 0; number < Number(values.monitors); number++) {
    const service_id = services[number % services.length].id;
    await api("POST", "/monitors", {
      service_id,
      name: `Monitor ${number}`,
      url,
      is_active: false,
    });
  }
  for (const { id, name } of services.slice(0, 10)) {
    await api("POST", "/incidents", { title: `${name} is slow`, service_ids: [id] });
  }
}

/** Runs in the page: notes when the list's first row has been painted, from the start of navigation. */
function noteUsable(list) {
  window.usable = new Promise((resolve) => {
    const look = () =>
      document.querySelector(`ul[aria-label="${list}"] li`)
        ? setTimeout(() => resolve(performance.now()))
        : requestAnimationFrame(look);
    requestAnimationFrame(look);
  });
}

/** Runs in the page: scrolls, turning round at each end, and gives the time between frames. */
async function scroll([frames, pixels]) {
  const times = [];
  let step = pixels;
  let last = await new Promise(requestAnimationFrame);
  while (times.length < frames) {
    const before = scrollY;
    scrollBy(0, step);
    if (scrollY === before) step = -step;
    const now = await new Promise(requestAnimationFrame);
    times.push(now - last);
    last = now;
  }
  return times;
}

async function measure(context, url, list) {
  const loads = [];
  const frames = [];
  let uptimes = 0;
  for (let load = 1; load <= LOADS; load++) {
    const page = await context.newPage();
    uptimes = 0;
    page.on("request", (request) => request.url().endsWith("/uptime") && uptimes++);
    await page.addInitScript(noteUsable, list);
    await page.goto(url);
    await page.locator(`ul[aria-label="${list}"] li`).first().waitFor();
    loads.push(await page.evaluate(() => window.usable));
    if (load === LOADS) {
      await page.waitForTimeout(REST_MS);
      frames.push(...(await page.evaluate(scroll, [FRAMES, PIXELS_PER_FRAME])));
      await page.waitForTimeout(REST_MS);
    }
    await page.close();
  }
  return {
    "usable ms, median": percentile(loads, 0.5),
    worst: percentile(loads, 1),
    "frame ms, p50": percentile(frames, 0.5),
    p95: percentile(frames, 0.95),
    longest: percentile(frames, 1),
    "uptime requests": uptimes,
  };
}

const closing = [];
try {
  const server = await startServer();
  closing.push(server);
  const target = await startTarget();
  closing.push(target);
  const person = { email: "ana@example.com", password: "correct horse battery" };
  const { access_token } = await apiClient(server.url)("POST", "/auth/register", {
    ...person,
    org_name: "Acme",
  });
  await populate(apiClient(server.url, access_token), target.url);

  const browser = await chromium.launch(config.use.launchOptions);
  closing.push(browser);
  const context = await browser.newContext({ viewport: { width: 1280, height: 720 } });
  await context.request.post(`${server.url}/api/v1/auth/login`, {
    headers: { "x-belfry-session": "cookie" },
    data: person,
  });
  const figures = {};
  for (const [name, [route, list]] of Object.entries(SCREENS)) {
    figures[name] = await measure(context, `${server.url}/app/#/${route}`, list);
  }
  console.log(`${values.monitors} monitors on ${values.services} services`);
  console.table(figures);
} finally {
  for (const each of closing.reverse()) await each.close();
}
