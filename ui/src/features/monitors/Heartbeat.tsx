// Where a job reports in, how to make it do so, and when it next has to.
import "./monitors.css";
import { useState } from "react";
import type { Monitor } from "../../api/types";
import { Button } from "../../components/Button";
import { CopyCommand } from "../../components/CopyCommand";
import { CopyField } from "../../components/CopyField";
import { ConfirmDialog } from "../../components/Dialog";
import { Section } from "../../components/Screen";
import { Segments } from "../../components/Segments";
import { labelsOf } from "../../components/Status";
import { Time } from "../../components/Time";
import { useAccess } from "../organizations/context";
import { replacePingUrl } from "./api";

const EXAMPLES = {
  success: { label: "Success", path: "", hint: "Run this when the job has succeeded." },
  start: {
    label: "Start",
    path: "/start",
    hint: "Run this first, to record how long the job takes.",
  },
  fail: {
    label: "Failure",
    path: "/fail",
    hint: "Run this to report a failure without waiting for the deadline.",
  },
  exit: {
    label: "Exit code",
    path: "/$?",
    hint: "Run this straight after the job. Any code but 0 is a failure.",
  },
};

export function Heartbeat({ monitor }: { monitor: Monitor }) {
  const { id, ping_url, ping_due_at, last_ping_at } = monitor;
  const [replacing, setReplacing] = useState(false);
  const { configure } = useAccess();
  return (
    <Section
      title="Pings"
      aside={configure && <Button onClick={() => setReplacing(true)}>Replace URL</Button>}
    >
      <div className="card padded pings">
        <dl className="evidence">
          <div>
            <dt className="hint">Last ping</dt>
            <dd>{last_ping_at ? <Time at={last_ping_at} precise /> : "None yet"}</dd>
          </div>
          {ping_due_at && (
            <div>
              <dt className="hint">Next deadline</dt>
              <dd>
                <Time at={ping_due_at} precise />
              </dd>
            </div>
          )}
        </dl>
        {ping_url && <Usage url={ping_url} />}
      </div>
      {replacing && (
        <ConfirmDialog
          title="Replace the ping URL?"
          description="The old one stops working at once, so the monitor goes down unless the job gets the new one in time."
          submitLabel="Replace URL"
          onConfirm={() => replacePingUrl(id)}
          onClose={() => setReplacing(false)}
        />
      )}
    </Section>
  );
}

function Usage({ url }: { url: string }) {
  const [example, setExample] = useState<keyof typeof EXAMPLES>("success");
  const { path, hint } = EXAMPLES[example];
  return (
    <>
      <div className="field">
        <strong>Ping URL</strong>
        <CopyField label="Ping URL" value={url} />
      </div>
      <div className="field">
        <Segments
          label="Example"
          options={labelsOf(EXAMPLES)}
          value={example}
          onChange={setExample}
        />
        <CopyCommand>{`curl -fsS -m 10 --retry 3 ${url}${path}`}</CopyCommand>
        <p className="hint">{hint}</p>
      </div>
    </>
  );
}
