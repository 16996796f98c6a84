// The little of the WebDriver protocol that the desktop tests need, finding things as a person would.
import { waitFor } from "../../support/wait.js";

const ELEMENT = "element-6066-11e4-a52e-4f735466cecf";

// These two run in the page. While a dialog or menu is open, only what is inside it counts.
function findControl(name) {
  const scope = [...document.querySelectorAll("[role$=dialog], [role=menu]")].at(-1);
  return [...(scope ?? document).querySelectorAll("button, a, [role^=menuitem]")].find(
    (control) =>
      !control.disabled && (control.ariaLabel ?? control.textContent).trim().startsWith(name),
  );
}

function findField(name) {
  const scope = [...document.querySelectorAll("[role$=dialog]")].at(-1);
  return [...(scope ?? document).querySelectorAll("label")].find((label) =>
    label.textContent.trim().startsWith(name),
  )?.control;
}

async function command(method, url, body) {
  const response = await fetch(url, {
    method,
    body: body && JSON.stringify(body),
    signal: AbortSignal.timeout(120_000),
  });
  const { value } = await response.json();
  if (!response.ok) throw new Error(`WebDriver: ${value.error}: ${value.message}`);
  return value;
}

/** Has the driver launch `binary`, and returns the app's window. */
export async function launch(driverUrl, binary) {
  const { sessionId } = await command("POST", `${driverUrl}/session`, {
    capabilities: { alwaysMatch: { "webkitgtk:browserOptions": { binary } } },
  });
  const session = `${driverUrl}/session/${sessionId}`;
  const post = (path, body = {}) => command("POST", session + path, body);

  /** Runs a function in the page and returns its awaited result. */
  const evaluate = (script, ...args) =>
    post("/execute/sync", { script: `return (${script})(...arguments)`, args });

  // Finding and acting are retried together, because React can replace the element in between.
  const act = (finder, name, action) =>
    waitFor(`"${name}" to be usable`, async () => {
      const element = await evaluate(finder, name);
      if (!element) return false;
      // WebKit's driver does not scroll to what is below the fold.
      await evaluate((found) => found.scrollIntoView({ block: "nearest" }), element);
      await action(`/element/${element[ELEMENT]}`);
      return true;
    });

  // biome-ignore lint/performance/useDomNodeTextContent: only what is rendered counts as seen.
  const text = () => evaluate(() => document.body.innerText);

  return {
    evaluate,
    click: (name) => act(findControl, name, (element) => post(`${element}/click`)),
    fill: (label, value) =>
      act(findField, label, async (element) => {
        await evaluate((field) => field.select(), { [ELEMENT]: element.split("/").at(-1) });
        await post(`${element}/value`, { text: value });
      }),
    /** Ticks or clears a checkbox, and waits until the console agrees. */
    async tick(label, isOn = true) {
      await act(findField, label, (element) => post(`${element}/click`));
      const isChecked = async () =>
        evaluate((box) => box.checked, await evaluate(findField, label));
      await waitFor(`"${label}" to change`, async () => (await isChecked()) === isOn);
    },
    /** Calls one of the app's commands from the page. A refusal gives its code. */
    invoke: (name, args) =>
      evaluate(
        (name, args) =>
          window.__TAURI_INTERNALS__.invoke(name, args).catch((error) => error.code ?? error),
        name,
        args,
      ),
    /** Makes an API request as the console does, with `bytes` repeated `times` as its body. */
    request: (method, path, { type = "application/json", bytes = [], times = 1 } = {}) =>
      evaluate(
        (head, bytes, times) => {
          const line = new TextEncoder().encode(`${JSON.stringify(head)}\n`);
          const frame = new Uint8Array(line.length + bytes.length * times);
          frame.set(line);
          for (let index = 0; index < times; index++)
            frame.set(bytes, line.length + index * bytes.length);
          return window.__TAURI_INTERNALS__
            .invoke("api_request", frame)
            .catch((error) => error.code ?? error);
        },
        { method, path: `/api/v1${path}`, headers: [["content-type", type]] },
        [...bytes],
        times,
      ),
    /** Fails unless the window comes to show this text. */
    sees: (expected) =>
      waitFor(`the window to show "${expected}"`, async () => {
        const shown = await text();
        if (!shown.includes(expected)) throw new Error(`It shows:\n${shown}`);
        return true;
      }),
    /** Fails unless the console comes to this route. */
    reaches: (route) =>
      waitFor(route, async () => (await evaluate(() => location.hash)) === `#${route}`),
    quit: () => command("DELETE", session),
  };
}
