// A Linux desktop of a test's own: screen, window manager, session bus, keychain and notifications.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdir, mkdtemp, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { freePort } from "../../support/server.js";
import { waitFor } from "../../support/wait.js";
import { notificationCenter } from "./notifications.js";
import { startPanel } from "./panel.js";
import { launch } from "./webdriver.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const binary = process.env.BELFRY_DESKTOP_BIN ?? here("../../../../target/debug/belfry-desktop");
const results = here("../../results/desktop");

/** Takes the place of the person's browser, and only notes what it was asked to open. */
const BROWSER = `#!/bin/sh\nprintf %s "$1" >"$HOME/opened"\n`;
/** Takes the place of a sound card in the same way. */
const PLAYER = `#!/bin/sh\necho "$1" >>"$HOME/played"\n`;

/**
 * Starts a desktop that ends with test `t`, leaving its log and a last screenshot in results/.
 * `settings` are added to the app's environment. Without `panel` there is no tray, as on plain GNOME.
 */
export async function startDesktop(t, { keychain = true, panel = false, settings = {} } = {}) {
  const home = await mkdtemp(join(tmpdir(), "belfry-desktop-"));
  await mkdir(join(home, "run"), { mode: 0o700 });
  await mkdir(join(home, "bin"));
  await writeFile(join(home, "bin/xdg-open"), BROWSER, { mode: 0o755 });
  await writeFile(join(home, "bin/pw-play"), PLAYER, { mode: 0o755 });
  await mkdir(results, { recursive: true });
  const env = {
    PATH: `${home}/bin:${process.env.PATH}`,
    LANG: "C.UTF-8",
    TZ: "UTC",
    HOME: home,
    XDG_RUNTIME_DIR: join(home, "run"),
    DBUS_SESSION_BUS_ADDRESS: `unix:path=${home}/run/bus`,
    NO_AT_BRIDGE: "1",
    TAURI_WEBVIEW_AUTOMATION: "true",
    // There is no GPU, and emulating one is slow.
    WEBKIT_DISABLE_COMPOSITING_MODE: "1",
    ...settings,
  };
  const daemons = [];
  let log = "";

  /** Starts a program in a process group of its own, so that its children end with it. */
  async function daemon(program, args, input) {
    const child = spawn(program, args, { env, detached: true });
    await once(child, "spawn");
    daemons.push(child);
    child.stdin.end(input);
    let output = "";
    child.stdout.setEncoding("utf8").on("data", (chunk) => {
      output += chunk;
    });
    child.stderr.setEncoding("utf8").on("data", (chunk) => {
      log += chunk;
    });
    return { child, output: () => output };
  }

  function killDaemons() {
    for (const child of daemons.splice(0).reverse()) {
      try {
        // Xvfb removes its lock file only when asked nicely.
        process.kill(-child.pid, child.spawnfile === "Xvfb" ? "SIGTERM" : "SIGKILL");
      } catch (error) {
        if (error.code !== "ESRCH") throw error;
      }
    }
  }

  const run = async (program, ...args) =>
    (await promisify(execFile)(program, args, { env, timeout: 60_000 })).stdout.trim();
  const screenshot = (name) => run("import", "-window", "root", join(results, `${name}.png`));
  const onBus = async (name) => {
    const bus = ["--session", "--print-reply", "--dest=org.freedesktop.DBus", "/"];
    return (await run("dbus-send", ...bus, "org.freedesktop.DBus.ListNames")).includes(name);
  };
  const busName = (name) => waitFor(name, () => onBus(name));

  // Ctrl-C does not reach other process groups.
  const interrupted = () => {
    killDaemons();
    process.exit(130);
  };
  process.once("SIGINT", interrupted).once("SIGTERM", interrupted);
  t.after(async () => {
    const name = t.name.replace(/\W+/g, "-");
    await screenshot(name).catch((error) => t.diagnostic(`No screenshot: ${error.message}`));
    await writeFile(join(results, `${name}.log`), log);
    killDaemons();
    process.off("SIGINT", interrupted).off("SIGTERM", interrupted);
    await rm(home, { recursive: true, force: true, maxRetries: 5 });
  });

  const screen = ["-displayfd", "1", "-screen", "0", "1440x900x24", "-nolisten", "tcp", "-noreset"];
  // With a compositing visual, notifications can come out black in screenshots.
  screen.push("-extension", "Composite");
  env.DISPLAY = `:${(await waitFor("Xvfb", (await daemon("Xvfb", screen)).output)).trim()}`;
  await daemon("dbus-daemon", [
    `--config-file=${here("bus.conf")}`,
    `--address=${env.DBUS_SESSION_BUS_ADDRESS}`,
  ]);
  await busName("org.freedesktop.DBus");
  await daemon("openbox", []);
  await waitFor("the window manager", () => run("xdotool", "get_num_desktops"));
  const dunst = await daemon("dunst", ["-print", "-config", here("dunstrc")]);
  await busName("org.freedesktop.Notifications");
  if (keychain) {
    const options = ["--unlock", "--components=secrets", "--foreground"];
    await daemon("gnome-keyring-daemon", options, "keychain password");
    await busName("org.freedesktop.secrets");
  }
  const tray = panel ? await startPanel({ home, daemon, run, busName }) : undefined;
  const port = await freePort();
  const driverUrl = `http://127.0.0.1:${port}`;
  await daemon("WebKitWebDriver", ["--host=127.0.0.1", `--port=${port}`]);
  await waitFor("WebDriver", async () => (await fetch(`${driverUrl}/status`)).ok);

  const visibleWindow = () =>
    run("xdotool", "search", "--onlyvisible", "--classname", "belfry-desktop").catch(() => "");
  const appIsRunning = () => onBus("app.belfry.desktop.SingleInstance");
  const appHasEnded = () => waitFor("the app to end", async () => !(await appIsRunning()));
  const secrets = (method, ...args) =>
    run(
      "gdbus",
      "call",
      "--session",
      "--dest=org.freedesktop.secrets",
      "--object-path=/org/freedesktop/secrets",
      `--method=org.freedesktop.Secret.Service.${method}`,
      ...args,
    );

  return {
    home,
    screenshot,
    visibleWindow,
    run,
    tray,
    appIsRunning,
    appHasEnded,
    ...notificationCenter(dunst, run),
    async launchApp() {
      // An app that is still on its way out would take this one for a second launch.
      await appHasEnded();
      return launch(driverUrl, binary);
    },
    /** Starts the app without a driver, as a launcher would, and returns its process. */
    async startApp(...args) {
      await appHasEnded();
      return (await daemon(binary, args)).child;
    },
    /** Runs the app's binary once more, as a launcher would, and waits for it to exit. */
    launchAgain: (...args) => run(binary, ...args),

    /** The link that the app has handed to the person's browser since the last call. */
    async openedLink() {
      const link = await waitFor("the browser", () => readFile(join(home, "opened"), "utf8"));
      await rm(join(home, "opened"));
      return link;
    },

    async closeWindow() {
      const window = await waitFor("the window", visibleWindow);
      await run("xdotool", "windowactivate", "--sync", window, "key", "alt+F4");
      await waitFor("the window to close", async () => !(await visibleWindow()));
    },

    /** The windows that a taskbar would list, minimized or not. */
    async taskbar() {
      const listed = await run("xprop", "-root", "_NET_CLIENT_LIST");
      const own = await run("xdotool", "search", "--classname", "belfry-desktop");
      return (listed.match(/0x\w+/g) ?? [])
        .map((id) => String(Number(id)))
        .filter((id) => own.split("\n").includes(id));
    },

    /** The files that the app has played, once there are any. */
    sounds: () =>
      waitFor("a sound", async () => (await readFile(join(home, "played"), "utf8")).match(/.+/g)),

    /** There is nobody to ask for the password, which is what a dismissed prompt comes to. */
    lockKeychain: () => secrets("Lock", "['/org/freedesktop/secrets/collection/login']"),

    /** The secret that the app keeps for a server, or "" if there is none. */
    keychainSecret: (serverUrl) =>
      run("secret-tool", "lookup", "service", "Belfry", "username", serverUrl).catch((error) => {
        if (error.code === 1 && !error.stderr) return "";
        throw error;
      }),

    /** The files under HOME that hold `text`, as UTF-8 or as web storage's UTF-16. */
    async filesHolding(text) {
      const found = [];
      for (const entry of await readdir(home, { recursive: true, withFileTypes: true })) {
        if (!entry.isFile()) continue;
        const file = join(entry.parentPath, entry.name);
        const bytes = await readFile(file);
        if (bytes.includes(text) || bytes.includes(text, "utf16le")) found.push(file);
      }
      return found;
    },
  };
}
