// The end of the first run: the first check, and where the public page is.
import { ButtonLink } from "../../components/Button";
import { CopyField } from "../../components/CopyField";
import { ExternalLink } from "../../components/ExternalLink";
import { Loaded } from "../../components/Loaded";
import { Screen, Section } from "../../components/Screen";
import { Status } from "../../components/Status";
import { formatDuration } from "../../format/duration";
import { useDashboard } from "../dashboard/api";
import { useMonitor } from "../monitors/api";
import { describeResult, MONITOR_STATUS } from "../monitors/status";
import { MailNotice } from "../settings/MailNotice";

export function FirstResult({ monitorId }: { monitorId: string }) {
  const query = useMonitor(monitorId);
  const dashboard = useDashboard().data;
  const page = dashboard?.pages.find((each) => each.is_default && each.is_public);

  return (
    <Screen narrow title="Belfry is watching">
      <Section title="First check">
        <Loaded query={query}>
          {({ kind, url, last_check, interval_seconds, failure_threshold }) => (
            <div className="card padded form-group" role="status">
              <div className="actions">
                {last_check ? (
                  <Status {...MONITOR_STATUS[last_check.status]} />
                ) : (
                  <Status tone="neutral" label="Checking…" />
                )}
                <strong>{url}</strong>
                {last_check && <span className="muted">{describeResult(last_check, kind)}</span>}
              </div>
              <p className="muted">
                It is checked every {formatDuration(interval_seconds)}. After {failure_threshold}{" "}
                failures in a row, Belfry opens an incident and alerts you.
              </p>
            </div>
          )}
        </Loaded>
      </Section>
      {page && (
        <Section title="Your status page is live">
          <div className="card padded form-group">
            <CopyField label="Status page address" value={page.url} />
            <p>
              <ExternalLink href={page.url}>Open status page</ExternalLink>
            </p>
          </div>
        </Section>
      )}
      <MailNotice delivery={dashboard?.mail_delivery} />
      <div className="form-actions">
        <ButtonLink href={`/monitors/${monitorId}/edit`}>Edit monitor</ButtonLink>
        <ButtonLink href="/" variant="primary">
          Go to dashboard
        </ButtonLink>
      </div>
    </Screen>
  );
}
