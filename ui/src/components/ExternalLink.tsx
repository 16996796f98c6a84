// A link that opens in the person's browser, also from the desktop app.
import { ArrowUpRight } from "lucide-react";
import type { MouseEvent, ReactNode } from "react";
import { messageOf } from "../api/errors";
import { platform } from "../platform";
import { toast } from "./Toasts";

interface Props {
  href: string;
  button?: boolean;
  /** Works out the address to open at the click, in place of `href`. */
  resolve?(): Promise<string>;
  children: ReactNode;
}

export function ExternalLink({ href, button, resolve, children }: Props) {
  function open(event: MouseEvent) {
    event.preventDefault();
    const opening = resolve ? resolve().then(platform.openExternal) : platform.openExternal(href);
    opening.catch((error) => toast(messageOf(error), "error"));
  }
  return (
    <a className={button ? "button default" : "external"} href={href} onClick={open}>
      {children}
      <ArrowUpRight />
    </a>
  );
}
