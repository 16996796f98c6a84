// A real panel with a tray, and the app's icon and menu as that panel is given them.
import { copyFile, mkdir, readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { waitFor } from "../../support/wait.js";

const WATCHER = "org.kde.StatusNotifierWatcher";
const ITEM = "org.kde.StatusNotifierItem";
const ICONS = new URL("../../../../icons/state/", import.meta.url).pathname;

export async function startPanel({ home, daemon, run, busName }) {
  const settings = join(home, ".config/xfce4/xfconf/xfce-perchannel-xml");
  await mkdir(settings, { recursive: true });
  await copyFile(new URL("panel.xml", import.meta.url), join(settings, "xfce4-panel.xml"));
  // The bus starts nothing on demand, and only its service file says where the program is.
  const service = await readFile("/usr/share/dbus-1/services/org.xfce.Xfconf.service", "utf8");
  await daemon(service.match(/^Exec=(\S+)/m)[1], []);
  await busName("org.xfce.Xfconf");
  await daemon("xfce4-panel", ["--sm-client-disable", "--disable-wm-check"]);

  const call = ([name, path], method, ...args) =>
    run("gdbus", "call", "-e", "-d", name, "-o", path, "-m", method, "--", ...args);
  const property = (object, ...name) =>
    call(object, "org.freedesktop.DBus.Properties.Get", ...name);
  const watcher = (name) => property([WATCHER, "/StatusNotifierWatcher"], WATCHER, name);
  await waitFor("a tray", async () =>
    (await watcher("IsStatusNotifierHostRegistered")).includes("true"),
  );

  const item = async () =>
    (await watcher("RegisteredStatusNotifierItems")).match(/'(:[\d.]+)(\/[^']+)'/).slice(1);

  /** Throws unless the menu has a line that starts like this. */
  async function line(start) {
    const [name, path] = await item();
    const menu = [name, `${path}/Menu`];
    const layout = await call(menu, "com.canonical.dbusmenu.GetLayout", "0", "-1", "['label']");
    const lines = [...layout.matchAll(/\((\d+), \{'label': <'(.*?)'>/g)];
    const found = lines.find(([, , label]) => label.startsWith(start));
    if (!found) throw new Error(`It has:\n${lines.map(([, , label]) => label).join("\n")}`);
    return { menu, id: found[1] };
  }

  /** The name of the drawing in icons/state/ that has the icon's pixels. */
  async function icon() {
    const pixels = (file) => run("identify", "-format", "%#", file);
    const text = async (name) => (await property(await item(), ITEM, name)).match(/'(.+)'/)[1];
    const shown = await pixels(`${await text("IconThemePath")}/${await text("IconName")}.png`);
    for (const file of (await readdir(ICONS)).filter((name) => name.endsWith(".png"))) {
      if ((await pixels(join(ICONS, file))) === shown) return file.replace(".png", "");
    }
  }

  return {
    lists: (start) => waitFor(`"${start}" in the tray's menu`, () => line(start)),
    showsIcon: (name) => waitFor(`the ${name} icon`, async () => (await icon()) === name),
    /** Clicks until it `hasWorked`, because the menu can be rebuilt between reading and clicking. */
    choose: (start, hasWorked) =>
      waitFor(`"${start}" to work`, async () => {
        if (await hasWorked()) return true;
        const { menu, id } = await line(start);
        await call(menu, "com.canonical.dbusmenu.Event", id, "clicked", "<0>", "0");
      }),
  };
}
