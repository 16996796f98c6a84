// The monitor list's filters. Search and status are kept in the address: `?status=down#/monitors`.
import { useLayoutEffect, useState } from "react";
import type { MonitorStatus } from "../../api/types";
import { MONITOR_STATUS } from "./status";

export interface MonitorFilter {
  serviceId: string;
  status: MonitorStatus | "";
  search: string;
}

// The router hears only `hashchange`, which Back does not fire when the query changes too.
addEventListener("popstate", () => dispatchEvent(new Event("hashchange")));

function read(serviceId: string): MonitorFilter {
  const query = new URLSearchParams(location.search);
  const status = query.get("status") ?? "";
  return {
    serviceId,
    status: Object.hasOwn(MONITOR_STATUS, status) ? (status as MonitorStatus) : "",
    search: query.get("search") ?? "",
  };
}

/** Before the `#`, since a change after it starts the screen afresh and would drop the focus. */
function write(values: Record<string, string>) {
  const url = new URL(location.href);
  for (const [name, value] of Object.entries(values)) {
    if (value) url.searchParams.set(name, value);
    else url.searchParams.delete(name);
  }
  if (url.href !== location.href) history.replaceState(history.state, "", url);
}

export function useFilter(initialServiceId: string) {
  const [filter, setFilter] = useState(() => read(initialServiceId));
  const { search, status } = filter;
  useLayoutEffect(() => write({ search, status }), [search, status]);
  // The next screen's address starts as a copy of this one.
  useLayoutEffect(() => () => write({ search: "", status: "" }), []);
  return [filter, setFilter] as const;
}
