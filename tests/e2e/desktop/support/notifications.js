// The notifications of a test's desktop, as dunst shows them.
import { waitFor } from "../../support/wait.js";

/** Reads what `dunst -print` wrote. `markup` is the summary and body as dunst renders them. */
function parse(printed) {
  return [...printed.matchAll(/^\{\n(.*?)^\}$/gms)].map(([, record]) => {
    const field = (name) => record.match(new RegExp(`^\\t${name}: '(.*?)'\\n\\t`, "ms"))?.[1];
    const urgency = record.match(/^\turgency: (\w+)$/m)?.[1];
    return { urgency, summary: field("summary"), body: field("body"), markup: field("formatted") };
  });
}

export function notificationCenter(dunst, run) {
  /** Every notification so far, including those that are gone. */
  const notifications = () => parse(dunst.output());
  const displayed = async () => Number(await run("dunstctl", "count", "displayed"));

  /** Acts on the only notification until the app answers: a test can be quicker than it listens. */
  async function choose(...action) {
    await waitFor("a notification on the screen", displayed);
    const before = notifications().length;
    await waitFor("the choice to be taken", async () => {
      if (!(await displayed()) || notifications().length > before) return true;
      await run("dunstctl", ...action);
    });
  }

  return {
    notifications,
    notification: (summary, timeoutMs) =>
      waitFor(
        `a notification that says "${summary}"`,
        () => notifications().find((shown) => shown.summary === summary),
        timeoutMs,
      ),
    /** Resolves at the very moment that dunst reports it, for measuring. */
    nextNotification: (text) =>
      new Promise((resolve) => {
        const start = dunst.output().length;
        dunst.child.stdout.on("data", function look() {
          if (!dunst.output().includes(text, start)) return;
          dunst.child.stdout.off("data", look);
          resolve();
        });
      }),
    showsNotifications: (count) =>
      waitFor(`${count} notifications on the screen`, async () => (await displayed()) === count),
    clickNotification: () => choose("action", "0"),
    acknowledgeNotification: () => choose("context"),
  };
}
