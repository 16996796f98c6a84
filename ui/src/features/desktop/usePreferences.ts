// The desktop app's preferences, kept in step with the tray.
import { useCallback, useEffect, useState } from "react";
import { toast } from "../../components/Toasts";
import type { Desktop, PreferenceChange, Preferences } from "../../platform/types";

export function usePreferences(desktop: Desktop) {
  const [data, setData] = useState<Preferences>();
  const [error, setError] = useState<Error | null>(null);

  const refetch = useCallback(() => {
    setError(null);
    desktop.preferences().then(setData, setError);
  }, [desktop]);

  useEffect(() => {
    refetch();
    return desktop.onChange(refetch);
  }, [desktop, refetch]);

  function change(wanted: PreferenceChange) {
    desktop.change(wanted).then(setData, (refusal: Error) => toast(refusal.message, "error"));
  }

  return { query: { data, error, refetch }, change };
}
