// What must hold in every state of every screen: axe finds nothing, and a phone fits it.
import AxeBuilder from "@axe-core/playwright";
import { expect } from "@playwright/test";

export async function expectAccessible(page, where = page.url()) {
  const tags = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"];
  // Legacy mode skips a blank page per run, which only cross-origin frames need. The one frame, a
  // page's preview, runs no script, so axe could not answer from inside it.
  const axe = new AxeBuilder({ page }).setLegacyMode().options({ iframes: false }).withTags(tags);
  const { violations } = await axe.analyze();
  const found = violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `${id}: ${html}`));
  expect.soft(found, where).toEqual([]);
}

/** Checks the page dark on a phone, then light on a desktop. SCREENSHOTS names a folder for pictures. */
export async function inspect(page, name) {
  await expect(page.getByRole("status", { name: "Loading" })).toHaveCount(0);
  for (const [colorScheme, viewport] of [
    ["dark", { width: 320, height: 720 }],
    ["light", page.viewportSize()],
  ]) {
    const where = `${name}-${colorScheme}`;
    await page.emulateMedia({ colorScheme });
    await page.setViewportSize(viewport);
    await expectAccessible(page, where);
    const width = await page.evaluate(() => document.documentElement.scrollWidth);
    expect.soft(width, where).toBe(viewport.width);
    if (process.env.SCREENSHOTS) {
      await page.screenshot({ path: `${process.env.SCREENSHOTS}/${where}.png`, fullPage: true });
    }
  }
}
