// Why a page cannot take one more service, if it cannot.
import { usePages } from "../pages/api";
import { useLimit } from "../plans/useLimit";
import { useServices } from "./api";

export function useServiceLimit(pageId: string | undefined) {
  const page = usePages().data?.find(({ id }) => id === pageId);
  const onPage = useServices().data?.filter(({ status_page_id }) => status_page_id === pageId);
  const limit = useLimit("services_per_page", onPage?.length ?? 0);
  return page?.paused_reason ?? limit;
}
