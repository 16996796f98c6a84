// Keeps an open page up to date, and shows its times in the visitor's zone.
(() => {
  const root = document.documentElement;
  const own = new Intl.DateTimeFormat(undefined, { hour: "numeric" }).resolvedOptions();
  const clock = new Intl.DateTimeFormat(root.lang, {
    year: "numeric",
    month: "short",
    day: "numeric",
    hour: "numeric",
    minute: "2-digit",
    // Readers of English are divided between two clocks, so there the visitor's own decides.
    hourCycle: root.lang === "en" ? own.hourCycle : "h23",
    timeZoneName: "short",
  });
  /** @type {(selector: string, within?: ParentNode) => HTMLElement[]} */
  const all = (selector, within = document) =>
    [...within.querySelectorAll(selector)].map((found) => /** @type {HTMLElement} */ (found));
  /** What a link, a group or a day is known by, so that it keeps the focus when others come or go.
   * @type {(stop: Element) => string} */
  const identity = (stop) =>
    [
      stop.closest("details")?.dataset.group,
      stop.closest(".bars")?.ariaLabel,
      stop.closest(".bars > div")?.ariaLabel?.split(":")[0],
      stop.getAttribute("href"),
    ].join("\n");
  /** The groups that the visitor has folded or unfolded. @type {Map<string | undefined, boolean>} */
  const folds = new Map();
  let shown = all("main")[0]?.innerHTML;
  let heardAt = new Date();

  function localize() {
    for (const time of all("time")) {
      time.title = time.textContent ?? "";
      time.textContent = clock.format(new Date(time.getAttribute("datetime") ?? ""));
    }
  }

  /** @param {Document} page */
  function show(page) {
    if (all("main", page)[0]?.innerHTML === shown) return;
    shown = all("main", page)[0]?.innerHTML;
    const focused = all("main :focus").map(identity)[0];
    for (const part of ["main", "title", "link[rel=icon]"])
      all(part)[0]?.replaceWith(...all(part, page));
    for (const group of all("[data-group]")) {
      group.toggleAttribute("open", folds.get(group.dataset.group) ?? group.hasAttribute("open"));
    }
    localize();
    const stops = all("main a, main summary, main [tabindex]");
    stops.find((stop) => identity(stop) === focused)?.focus({ preventScroll: true });
  }

  function warn() {
    const warning = document.querySelector("template")?.content.cloneNode(true);
    if (!warning || all(".stale").length > 0) return;
    all("main")[0]?.prepend(warning);
    for (const text of all(".stale span"))
      text.textContent = text.textContent.replace("{time}", clock.format(heardAt));
    shown = "";
  }

  async function refresh() {
    if (document.hidden) return;
    try {
      const reply = await fetch(location.href, {
        cache: "no-cache",
        signal: AbortSignal.timeout(15_000),
      });
      if (reply.status === 401 || reply.status === 404) return location.reload();
      if (!reply.ok) return warn();
      show(new DOMParser().parseFromString(await reply.text(), "text/html"));
      heardAt = new Date();
    } catch {
      warn();
    }
  }

  addEventListener("click", ({ target }) => {
    const group = target instanceof Element && target.closest("summary")?.parentElement;
    if (group) folds.set(group.dataset.group, !group.hasAttribute("open"));
  });
  addEventListener("keydown", ({ key }) => root.classList.toggle("no-tips", key === "Escape"));
  addEventListener("pointermove", () => root.classList.remove("no-tips"));
  addEventListener("online", refresh);
  document.addEventListener("visibilitychange", refresh);
  setInterval(refresh, 20_000);
  localize();
})();
