// Makes sense of stored lists of service ids, which may name services that have been deleted since.
import { useServices } from "./api";

const NAMED = 4;

export function useKnownServices() {
  const services = useServices().data;
  const among = (ids: string[]) => services?.filter(({ id }) => ids.includes(id));
  return {
    existing: (ids: string[]) => among(ids)?.map(({ id }) => id) ?? ids,
    /** "API, Website", with a count in place of a long tail. */
    spell(ids: string[]) {
      const names = among(ids)?.map(({ name }) => name);
      if (!names) return "";
      const rest = names.length > NAMED ? ` and ${names.length - NAMED} more` : "";
      return names.slice(0, NAMED).join(", ") + rest || "Deleted services";
    },
  };
}
