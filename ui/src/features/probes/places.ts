// The places that a monitor can be checked from: the server and the probes.
import type { Probe } from "../../api/types";
import { useProbes } from "./api";

export const SERVER = "server";

/** What a monitor that names no places is checked from. */
export const usualPlaces = (probes: Probe[]) => [
  SERVER,
  ...probes.filter(({ is_region }) => is_region).map(({ id }) => id),
];

export function usePlaceName() {
  const probes = useProbes().data;
  return (place: string) => {
    if (place === SERVER) return "Server";
    return probes ? (probes.find(({ id }) => id === place)?.name ?? "Deleted probe") : "A probe";
  };
}
