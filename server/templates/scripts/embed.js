// Shows a status page's open incident or maintenance on another site, and nothing while all is well.
(() => {
  const source = /** @type {HTMLScriptElement} */ (document.currentScript).src;
  const host = document.createElement("belfry-banner");
  const shadow = host.attachShadow({ mode: "open" });
  const key = `belfry-dismissed ${source}`;
  let shown = "";

  /**
   * Styles are set through the object model, which the site's own security policy does not forbid.
   * @type {<T extends keyof HTMLElementTagNameMap>(tag: T, style: string, text?: string) => HTMLElementTagNameMap[T]}
   */
  const make = (tag, style, text = "") => {
    const element = document.createElement(tag);
    element.style.cssText = style;
    element.textContent = text;
    return element;
  };

  async function refresh() {
    const reply = await fetch(new URL("embed.json", source), { cache: "no-cache" });
    /** @type {{ notice: { text: string, url: string, color: string } | null, language: string, details: string, dismiss: string }} */
    const { notice, language, details, dismiss } = await reply.json();
    const state = JSON.stringify(notice);
    if (state === shown) return;
    shown = state;
    if (!notice || sessionStorage.getItem(key) === state) return host.remove();

    const bar = make(
      "div",
      `position:fixed;z-index:2147483647;bottom:16px;left:16px;display:flex;align-items:center;gap:14px;box-sizing:border-box;max-width:min(560px,calc(100vw - 32px));padding:10px 10px 10px 16px;border-radius:10px;background:${notice.color};color:#fff;font:14px/1.4 system-ui,sans-serif;box-shadow:0 6px 24px #0004`,
    );
    const link = Object.assign(make("a", "flex:none;color:inherit", details), {
      href: notice.url,
      target: "_blank",
      rel: "noopener",
    });
    const close = make(
      "button",
      "flex:none;width:28px;height:28px;padding:0;border:0;background:none;color:inherit;font-size:20px;cursor:pointer",
      "×",
    );
    close.ariaLabel = dismiss;
    close.onclick = () => {
      host.remove();
      sessionStorage.setItem(key, state);
    };
    Object.assign(bar, { role: "status", lang: language }).append(
      make("strong", "font-weight:600", notice.text),
      link,
      close,
    );
    shadow.replaceChildren(bar);
    (document.body ?? document.documentElement).append(host);
  }

  // The site must not suffer when the status page cannot be reached.
  const quietly = () => void refresh().catch(() => undefined);
  setInterval(() => document.hidden || quietly(), 60_000);
  quietly();
})();
