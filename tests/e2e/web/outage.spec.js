// The main job, from an empty server to a resolved outage, using nothing but the console.
import { expect, newPerson, test } from "./fixtures.js";
import { button, connection, field, fill, heading, link, region, rows } from "./steps.js";

test("a newcomer watches a URL, handles its outage and sees it recover", async ({
  page,
  context,
  target,
}) => {
  const { email, password } = newPerson();
  await page.goto("");
  await button(page, "Create an account").click();
  await fill(page, { Email: email, Password: password, Organization: "Acme", "Your name": "Ana" });
  await button(page, "Create account").click();

  await fill(page, { URL: target.url, "Service name": "Checkout" });
  await button(page, "Start monitoring").click();
  await expect(region(page, "First check")).toContainText("Answered 200");
  const opened = context.waitForEvent("page");
  await link(page, "Open status page").click();
  const customer = await opened;
  await expect(customer.locator("body")).toContainText("Checkout");
  const customerSees = () => customer.reload().then(() => customer.locator("body").innerText());

  await page.bringToFront();
  await link(page, "Edit monitor").click();
  await field(page, "Interval").fill("1s");
  await button(page, "Save").click();
  await expect(region(page, "Setup")).toContainText("Interval1s");
  await link(page, "Dashboard").click();
  await expect(heading(page, "All systems operational")).toBeVisible();
  await expect(connection(page)).toHaveText("Live");
  await expect(page.getByText("Mail is not being sent")).toBeVisible();

  target.break();
  await expect(heading(page, "Major outage")).toBeVisible();
  await expect(rows(page, "Open incidents")).toContainText(["Nobody has this yet"]);
  await expect(rows(page, "Failing monitors")).toContainText(["503"]);
  await rows(page, "Open incidents").getByRole("link").click();
  await expect(region(page, "Cause")).toContainText("503");
  await button(page, "Acknowledge").click();
  await expect(page.getByText("Acknowledged by Ana")).toBeVisible();

  await field(page, "Message").fill("A bad deploy. We are rolling it back.");
  await field(page, "Status").selectOption("Identified");
  await button(page, "Post update").click();
  await expect(rows(page, "Updates").first()).toContainText("A bad deploy.");
  await expect(field(page, "Message")).toHaveValue("");
  await expect.poll(customerSees).toContain("A bad deploy.");
  expect(await customerSees()).not.toContain(target.url);

  await button(page, "Resolve").click();
  await expect(page.getByRole("dialog")).toContainText("is still down");
  await button(page, "Cancel").click();

  target.mend();
  await expect(rows(page, "Updates").first()).toContainText("Resolved");
  await link(page, "Dashboard").click();
  await expect(heading(page, "All systems operational")).toBeVisible();
  await expect(rows(page, "Recently resolved")).toHaveCount(1);
});

test("a refused first URL leaves no service behind", async ({ page, api }) => {
  await page.goto("");
  await fill(page, { URL: "not a url", "Service name": "Checkout" });
  await button(page, "Start monitoring").click();
  await expect(field(page, "URL")).toHaveAttribute("aria-invalid", "true");
  await expect(field(page, "Service name")).toHaveValue("Checkout");
  expect((await api("GET", "/services")).items).toEqual([]);
});
