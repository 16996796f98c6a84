// The moves that many tests make, named as a person sees the console.
import { readFile } from "node:fs/promises";

export const button = (scope, name) => scope.getByRole("button", { name, exact: true });
export const link = (scope, name) => scope.getByRole("link", { name, exact: true });
export const heading = (scope, name) => scope.getByRole("heading", { name, exact: true });
export const field = (scope, label) => scope.getByLabel(label, { exact: true });
export const region = (scope, name) => scope.getByRole("region", { name, exact: true });
export const rows = (scope, name) =>
  scope.getByRole("list", { name, exact: true }).getByRole("listitem");
export const connection = (page) => page.getByRole("status", { name: "Connection" });

/** Types into each labelled field. */
export async function fill(scope, values) {
  for (const [label, value] of Object.entries(values)) await field(scope, label).fill(value);
}

/** Picks from an object's "…" menu. */
export async function choose(page, subject, item) {
  await button(page, `Actions for ${subject}`).click();
  await page.getByRole("menuitem", { name: item, exact: true }).click();
}

/** A service with a monitor that notices a change within a second. */
export async function watch(api, target, name = "API") {
  const service = await api("POST", "/services", { name });
  const settings = { name: `${name} health`, interval_seconds: 1, failure_threshold: 1 };
  const monitor = await api("POST", "/monitors", {
    service_id: service.id,
    url: target.url,
    ...settings,
  });
  return { service, monitor };
}

/** Presses a button that downloads a file, and gives the file's name and its text, byte-order mark included. */
export async function download(page, name) {
  const [file] = await Promise.all([page.waitForEvent("download"), button(page, name).click()]);
  return { name: file.suggestedFilename(), text: await readFile(await file.path(), "utf8") };
}

/** An instant some hours from now. */
export const inHours = (hours) => new Date(Date.now() + hours * 3_600_000).toISOString();
