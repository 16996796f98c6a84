// The frame of a screen that stands outside the console, such as signing in.
import "./doorway.css";
import type { ReactNode } from "react";
import { Logo } from "./Logo";

export function Doorway({ title, children }: { title: string; children: ReactNode }) {
  return (
    <main className="doorway">
      <title>{title}</title>
      <header>
        <Logo size={44} />
        <h1>{title}</h1>
      </header>
      {children}
    </main>
  );
}
