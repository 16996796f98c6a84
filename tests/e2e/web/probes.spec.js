// Private probes and regions: starting a real one, checking from it, and managing it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { fileURLToPath } from "node:url";
import { waitFor } from "../support/wait.js";
import { test as base, expect } from "./fixtures.js";
import { inspect } from "./inspect.js";
import { button, choose, field, fill, link, region, rows } from "./steps.js";

const binary =
  process.env.BELFRY_BIN ?? fileURLToPath(new URL("../../../target/debug/belfry", import.meta.url));

const test = base.extend({
  /** Runs a command such as `A=b belfry probe` until the test ends. */
  run: async ({ server }, use) => {
    const running = [];
    await use((command) => {
      const [settings, words] = command.split(" belfry ");
      const env = Object.fromEntries(settings.split(" ").map((pair) => pair.split("=")));
      const child = spawn(binary, words.split(" "), { cwd: server.dataDir, env, stdio: "ignore" });
      running.push({ child, exited: once(child, "exit") });
    });
    for (const { child, exited } of running) {
      child.kill("SIGKILL");
      await exited;
    }
  },
});

test("the command shown starts a probe, which then checks a monitor beside the server", async ({
  page,
  api,
  target,
  run,
}) => {
  await page.goto("#/probes");
  await button(page, "New probe").click();
  await field(page, "Name").fill("Office");
  await button(page, "Add probe").click();
  const command = await page.getByText(/^BELFRY_URL=/).innerText();
  await inspect(page, "probe-token");
  await button(page, "Done").click();
  await expect(rows(page, "Private probes")).toContainText(["Never connected"]);
  run(command);
  await expect(rows(page, "Private probes")).toContainText([/^OnlineOfficeVersion \d.*Last seen/]);

  await page.goto("#/monitors/new");
  await page.getByText("Check from").click();
  await fill(page, { URL: target.url, "Service name": "Intranet", Interval: "1s" });
  await field(page, "Server").uncheck();
  await button(page, "Create monitor").click();
  await expect(field(page, "Server")).toHaveAccessibleDescription("Choose at least one place.");
  await field(page, "Office").check();
  await button(page, "Try it").click();
  await expect(region(page, "Trial")).toContainText(/^Up.*From Office/);
  await field(page, "Server").check();
  await button(page, "Create monitor").click();
  await expect(region(page, "Setup")).toContainText("Checked fromServer, Office");

  // Passing checks send no event, and a reload is quicker than the screen's next look.
  const monitor = `/monitors/${page.url().split("/").at(-1)}`;
  await waitFor("a result from each place", async () => {
    const { items } = await api("GET", `${monitor}/results`);
    return new Set(items.slice(0, 8).map(({ location }) => location)).size === 2;
  });
  await page.reload();
  await expect(region(page, "Places").getByRole("row")).toContainText([/^Up.*Server/, /^UpOffice/]);
  await expect(region(page, "Recent checks")).toContainText("Office");
  await inspect(page, "monitor-places");

  await link(page, "Probes").click();
  await choose(page, "Office", "Delete");
  await button(page, "Delete probe").click();
  await expect(page.getByText("No private probes yet")).toBeVisible();
});

test("only the operator adds, renames and deletes regions", async ({ page, server, api }) => {
  const { email } = (await api("GET", "/auth/me")).user;
  await server.admin("operator", email);
  await page.goto("#/probes");
  await button(page, "New region").click();
  await field(page, "Name").fill("Frankfurt");
  await button(page, "Add region").click();
  const first = await field(page, "Token").inputValue();
  await button(page, "Done").click();

  await choose(page, "Frankfurt", "Replace token");
  await button(page, "Replace token").click();
  await expect(field(page, "Token")).not.toHaveValue(first);
  await button(page, "Done").click();
  await choose(page, "Frankfurt", "Rename");
  await field(page, "Name").fill("Berlin");
  await button(page, "Save").click();
  await expect(rows(page, "Regions")).toContainText(["Berlin"]);

  await server.admin("operator", email, "--revoke");
  await page.reload();
  await expect(rows(page, "Regions")).toContainText(["Berlin"]);
  await expect(region(page, "Regions").getByRole("button")).toHaveCount(0);

  await server.admin("operator", email);
  await page.reload();
  await choose(page, "Berlin", "Delete");
  await button(page, "Delete region").click();
  await expect(page.getByText("No regions")).toBeVisible();
});
