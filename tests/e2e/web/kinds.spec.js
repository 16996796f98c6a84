// Every kind of monitor through the form, trying one before it is saved, and a job's pings.
import { test as base, expect } from "./fixtures.js";
import { inspect } from "./inspect.js";
import { startNameServer } from "./nameServer.js";
import { startGrpcPeer, startWebPeer } from "./peers.js";
import { button, field, fill, heading, link, region, rows } from "./steps.js";

const test = base.extend({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from here.
  peers: async ({}, use) => {
    const peers = {
      web: await startWebPeer(),
      grpc: await startGrpcPeer(),
      dns: await startNameServer("127.0.0.7"),
    };
    await use(peers);
    for (const peer of Object.values(peers)) peer.close();
  },
});

const kind = (page, name) => page.getByRole("radio", { name, exact: true });
const summary = (page) => page.locator(".screen-description");
const unfold = (page, title) => page.locator("summary", { hasText: title }).click();

test("each kind is saved with its own settings, checked and listed", async ({
  page,
  peers,
  api,
}) => {
  const { web, grpc, dns } = peers;
  const service = await api("POST", "/services", { name: "Shop" });
  const cases = [
    {
      Name: "TCP port",
      typed: {
        Host: web.address,
        "Text to send": "GET / HTTP/1.0\\r\\n\\r\\n",
        "Expected reply": "200 OK",
      },
      saved: {
        kind: "tcp",
        host: "127.0.0.1",
        port: Number(web.port),
        has_send: true,
        expect: "200 OK",
      },
      shown: /^Up.*TCP port/,
    },
    // Whether this machine lets the server send ICMP is not for this test to say.
    {
      Name: "Ping",
      typed: { Host: "127.0.0.1" },
      saved: { kind: "ping" },
      shown: /Ping127\.0\.0\.1/,
    },
    {
      Name: "DNS",
      typed: {
        "Name to look up": "shop.test",
        Resolver: dns.address,
        "Expected answer": "127.0.0.7",
      },
      saved: { kind: "dns", record_type: "A", expect: "127.0.0.7" },
      shown: /^Up.*DNSA shop\.test/,
    },
    {
      Name: "Certificate",
      typed: { Host: "127.0.0.1", Port: web.port, "Failures before down": "1" },
      saved: { kind: "tls", port: Number(web.port) },
      // The peer speaks no TLS.
      shown: /^Down.*Certificate/,
    },
    {
      Name: "Domain",
      fold: "Registry",
      typed: {
        "RDAP server": `http://${web.address}/`,
        "Domain name": "example.com",
        "Must stay valid for": "7",
      },
      saved: { kind: "domain", interval_seconds: 43_200, min_validity_seconds: 604_800 },
      shown: "Domain expires in 12 days",
    },
    {
      Name: "WebSocket",
      typed: { URL: `ws://${web.address}/`, "Expected reply": "hello" },
      saved: { kind: "websocket", expect: "hello" },
      shown: /^Up.*WebSocket/,
    },
    {
      Name: "gRPC",
      typed: { Host: "127.0.0.1", Port: grpc.port, "gRPC service": "shop.Cart" },
      saved: { kind: "grpc", grpc_service: "shop.Cart" },
      shown: /^Up.*gRPC/,
    },
    {
      Name: "Status page",
      typed: { URL: `http://${web.address}/`, Component: "Payments" },
      saved: { kind: "statuspage", component: "Payments", interval_seconds: 300 },
      shown: /^Degraded.*Status page/,
    },
  ];

  for (const { Name, fold, typed, saved, shown } of cases) {
    await page.goto(`#/monitors/new/${service.id}`);
    await kind(page, Name).check();
    if (fold) await unfold(page, fold);
    await fill(page, { Name, ...typed });
    await button(page, "Create monitor").click();
    await expect(heading(page, Name)).toBeVisible();
    await expect(summary(page), Name).toContainText(shown);
    const id = page.url().split("/").at(-1);
    expect(await api("GET", `/monitors/${id}`)).toMatchObject(saved);
  }

  await page.goto("#/monitors");
  await expect(rows(page, "Monitors")).toHaveCount(cases.length);
  await expect(rows(page, "Monitors").filter({ hasText: "TCP port" })).toContainText(web.address);
  await expect(page.getByText("Domain expires in 12 days")).toBeVisible();
  await inspect(page, "monitors-kinds");
});

test("arrow keys go through the kinds, and each keeps what was typed for it", async ({
  page,
  api: _,
}) => {
  await page.goto("#/monitors/new");
  await expect(field(page, "URL")).toBeFocused();
  await fill(page, { Name: "Shop", Keyword: "well" });
  await kind(page, "HTTP").press("ArrowRight");
  await expect(field(page, "Port")).toBeVisible();
  await expect(field(page, "Keyword")).toHaveCount(0);
  await expect(field(page, "Name")).toHaveValue("Shop");
  await page.keyboard.press("ArrowLeft");
  await expect(kind(page, "HTTP")).toBeFocused();
  await expect(field(page, "Keyword")).toHaveValue("well");
});

test("Try it judges the unsaved form, and later uses the saved secrets", async ({
  page,
  api,
  target,
}) => {
  const trial = region(page, "Trial");
  await page.goto("#/monitors/new");
  await button(page, "Try it").click();
  await expect(field(page, "URL")).toHaveAccessibleDescription(/Enter the address/);

  await unfold(page, "Authentication");
  await field(page, "Scheme").selectOption("Bearer token");
  await unfold(page, "Assertions");
  await button(page, "Add assertion").click();
  await field(page, "Assertion 1 source").selectOption("Body");
  await field(page, "Assertion 1 comparison").selectOption("matches regex");
  await fill(page, { URL: target.url, Token: "hush", "Assertion 1 value": "(" });
  await unfold(page, "Assertions");
  await button(page, "Try it").click();
  await expect(field(page, "Assertion 1 value")).toBeFocused();
  await expect(field(page, "Assertion 1 value")).toHaveAttribute("aria-invalid", "true");

  await field(page, "Assertion 1 value").fill("^Nothing");
  await button(page, "Try it").click();
  await expect(trial).toContainText(/^Down.*HTTP 200.*First byte.*All is well/);
  await inspect(page, "monitor-trial");
  await fill(page, { "Assertion 1 value": "^All", "Expected status": "2xx, 404" });
  await expect(trial).toContainText("Changed since");
  await button(page, "Try it").click();
  await expect(trial).toContainText(/^UpAnswered 200/);
  expect((await api("GET", "/monitors")).items).toEqual([]);

  await field(page, "Service name").fill("API");
  await field(page, "Active").uncheck();
  await button(page, "Create monitor").click();
  await expect(region(page, "Setup")).toContainText("Body matches regex “^All”");

  await link(page, "Edit").click();
  await expect(field(page, "Token")).toHaveValue("Saved, and not shown");
  await field(page, "URL").fill(`${target.url}other`);
  await button(page, "Try it").click();
  await expect(trial).toContainText(/^Up/);
  expect(target.requests.at(-1)).toMatchObject({
    url: "/other",
    headers: { authorization: "Bearer hush" },
  });
  await button(page, "Save").click();
  await expect(page.getByText(`${target.url}other`)).toBeVisible();
});

test("a heartbeat shows its URL, follows the job's pings, and gets a new URL", async ({
  page,
  api: _,
}) => {
  await page.goto("#/monitors/new");
  await kind(page, "Heartbeat").check();
  await expect(button(page, "Try it")).toHaveCount(0);
  await fill(page, { Name: "Backup", "Service name": "Data", Period: "1d" });
  await button(page, "Create monitor").click();
  await expect(region(page, "Pings")).toContainText("Last pingNone yet");
  await expect(button(page, "Check now")).toHaveCount(0);

  const url = await field(page, "Ping URL").inputValue();
  expect((await fetch(url)).ok).toBe(true);
  await expect(summary(page)).toContainText(/^Up/);
  await expect(region(page, "Pings")).toContainText(/Last ping.*\d.*Next deadline/);
  await button(page, "Exit code").click();
  await expect(region(page, "Pings")).toContainText(`${url}/$?`);
  await inspect(page, "heartbeat");
  await fetch(`${url}/3`);
  await expect(summary(page)).toContainText(/^Down/);

  await button(page, "Replace URL").click();
  await button(page.getByRole("alertdialog"), "Replace URL").click();
  await expect(field(page, "Ping URL")).not.toHaveValue(url);
  expect((await fetch(url)).status).toBe(404);

  await link(page, "Edit").click();
  await field(page, "The job runs").selectOption("On a cron schedule");
  await field(page, "Time zone").selectOption("Europe/Lisbon");
  await field(page, "Cron expression").fill("at three");
  await button(page, "Save").click();
  await expect(field(page, "Cron expression")).toHaveAttribute("aria-invalid", "true");
  await field(page, "Cron expression").fill("0 3 * * *");
  await button(page, "Save").click();
  await expect(region(page, "Setup")).toContainText("Schedule0 3 * * *Time zoneEurope/Lisbon");
});
