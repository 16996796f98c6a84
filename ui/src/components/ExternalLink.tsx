// A link that opens in the person's browser, also from the desktop app.
import { ArrowUpRight } from "lucide-react";
import type { MouseEvent, ReactNode } from "react";
import { messageOf } from "../api/errors";
import { platform } from "../platform";
import { toast } from "./Toasts";

interface Props {
  href: string;
  button?: boolean;
  children: ReactNode;
}

export function ExternalLink({ href, button, children }: Props) {
  function open(event: MouseEvent) {
    event.preventDefault();
    platform.openExternal(href).catch((error) => toast(messageOf(error), "error"));
  }
  return (
    <a className={button ? "button default" : "external"} href={href} onClick={open}>
      {children}
      <ArrowUpRight />
    </a>
  );
}
