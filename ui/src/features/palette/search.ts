// Finds commands by the words that were typed, in any order.
import type { LucideIcon } from "lucide-react";

export interface Command {
  id: string;
  label: string;
  icon: LucideIcon;
  /** Shown after the label, and searched too. */
  detail?: string;
  keys?: string[];
  run(): void;
}

export interface Group<T = Command> {
  heading: string;
  commands: T[];
}

type Named = Pick<Command, "label" | "detail">;

/** Keeps the list short however many monitors there are. */
const SHOWN_PER_GROUP = 30;

const fold = (text: string) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

/** Zero for no match; higher is closer. */
function score({ label, detail = "" }: Named, words: string[]) {
  const name = fold(label);
  const phrase = words.join(" ");
  if (name === phrase) return 4;
  if (name.startsWith(phrase)) return 3;
  if (words.every((word) => name.includes(word))) return 2;
  const text = `${name} ${fold(detail)}`;
  return words.every((word) => text.includes(word)) ? 1 : 0;
}

/** The groups with a match, the closest first, so that Enter takes the best one. */
export function search<T extends Named>(groups: Group<T>[], typed: string): Group<T>[] {
  const words = fold(typed).split(/\s+/).filter(Boolean);
  return groups
    .map(({ heading, commands }) => {
      const matches = commands
        .map((command) => ({ command, score: words.length > 0 ? score(command, words) : 1 }))
        .filter((match) => match.score > 0)
        .sort((a, b) => b.score - a.score)
        .slice(0, SHOWN_PER_GROUP);
      return {
        heading,
        commands: matches.map(({ command }) => command),
        best: matches[0]?.score ?? 0,
      };
    })
    .filter(({ best }) => best > 0)
    .sort((a, b) => b.best - a.best);
}
