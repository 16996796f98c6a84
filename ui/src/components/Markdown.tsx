// Formatted text, whose links open in the person's browser.
import "./markdown.css";
import { type MouseEvent, useMemo } from "react";
import { messageOf } from "../api/errors";
import { toHtml } from "../format/markdown";
import { platform } from "../platform";
import { toast } from "./Toasts";

function openOutside(event: MouseEvent) {
  const link = (event.target as Element).closest("a");
  if (!link || (link.protocol === "mailto:" && platform.kind === "web")) return;
  event.preventDefault();
  platform.openExternal(link.href).catch((error) => toast(messageOf(error), "error"));
}

/** Only for HTML that `toHtml` or the server made from Markdown. */
export function Rendered({ html }: { html: string }) {
  const markup = useMemo(() => ({ __html: html }), [html]);
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: it only hears clicks on the links inside.
    // biome-ignore lint/a11y/useKeyWithClickEvents: Enter on a link is a click.
    // biome-ignore lint/security/noDangerouslySetInnerHtml: both renderers escape the author's HTML.
    <div className="markdown" onClick={openOutside} dangerouslySetInnerHTML={markup} />
  );
}

export function Markdown({ text }: { text: string }) {
  return <Rendered html={useMemo(() => toHtml(text), [text])} />;
}
