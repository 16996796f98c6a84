// Reading and downloading uptime reports.
import { keepPreviousData, useQuery } from "@tanstack/react-query";
import { api, unwrap } from "../../api/client";
import { saveCsv } from "../../api/download";
import type { UptimeReport } from "../../api/types";

interface Question {
  status_page_id: string;
  from?: string;
  to?: string;
  sla_target?: number;
}

export const useReport = (query: Question) =>
  useQuery({
    queryKey: ["reports", query],
    queryFn: () => unwrap(api.GET("/reports/uptime", { params: { query } })),
    placeholderData: keepPreviousData,
  });

/** Asks the question that the report on screen answers. */
export async function downloadReport(
  part: "uptime" | "incidents",
  report: UptimeReport,
  slug: string,
) {
  const { status_page_id, from, to, sla_target } = report;
  const params = { query: { status_page_id, from, to, sla_target: sla_target ?? undefined } };
  const bytes = await unwrap(api.GET(`/reports/${part}.csv`, { params, parseAs: "arrayBuffer" }));
  await saveCsv(`${part}-${slug}-${from}-${to}.csv`, bytes);
}
