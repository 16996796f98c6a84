// Lets the app turn a refusal into a way forward, wherever a form or an action meets it.
import { createContext } from "react";

export interface Remedy {
  text: string;
  link?: { label: string; href: string };
}

export const RemedyContext = createContext<(error: Error) => Remedy | null>(() => null);
