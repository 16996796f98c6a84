// From one URL to a monitored service on a public page.

import { useState } from "react";
import { Link } from "wouter";
import { queryClient } from "../../api/cache";
import { invalid } from "../../api/errors";
import { Form } from "../../components/form/Form";
import { TextField, verbatim } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { Screen } from "../../components/Screen";
import { createMonitoredService } from "../monitors/api";
import { NewServiceLimit } from "../monitors/PlanNotice";
import { FirstResult } from "./FirstResult";

/** Customers see the service's name, so it is not taken from a host that may be internal. */
const DEFAULT_NAME = "Website";

export function FirstRunScreen() {
  const [monitorId, setMonitorId] = useState<string>();
  const form = useForm({ url: "", name: "" }, async ({ url, name }) => {
    if (!url.trim()) throw invalid("url", "Enter the address to check, such as example.com.");
    const monitor = await createMonitoredService(name.trim() || DEFAULT_NAME, { url: url.trim() });
    // A dashboard that still looked blank would send the person straight back here.
    await queryClient.invalidateQueries({ queryKey: ["dashboard"] });
    setMonitorId(monitor.id);
  });

  if (monitorId) return <FirstResult monitorId={monitorId} />;
  return (
    <Screen
      narrow
      title="What should Belfry watch?"
      description="Give it an address. Belfry checks it around the clock, tells you when it breaks, and keeps your status page up to date."
    >
      {!form.busy && !form.failure && <NewServiceLimit />}
      <div className="card padded">
        <Form form={form} submitLabel="Start monitoring">
          <TextField
            label="URL"
            placeholder="example.com"
            hint="Only your team sees this."
            inputMode="url"
            autoFocus
            {...verbatim}
            {...form.field("url")}
          />
          <TextField
            label="Service name"
            placeholder={DEFAULT_NAME}
            hint="What customers see on your status page."
            optional
            {...form.field("name")}
          />
        </Form>
      </div>
      <p className="muted">
        Coming from Uptime Kuma, Gatus or Statuspage?{" "}
        <Link href="/import">Import what you have</Link>
      </p>
    </Screen>
  );
}
