// The ways in which a plan's limit shows: in place of a form, beside one, and on what it paused.
import { CirclePause } from "lucide-react";
import type { ReactNode } from "react";
import { Link } from "wouter";
import { Button, ButtonLink } from "../../components/Button";
import { Dialog } from "../../components/Dialog";
import { RemedyNotice } from "../../components/RemedyNotice";
import type { StatusLook } from "../../components/Status";
import { useOffer } from "./useLimit";

interface Props {
  reason: string | null | undefined;
}

export const PAUSED_BY_PLAN: StatusLook = { label: "Paused", tone: "degraded", icon: CirclePause };

/** Shows its dialog when the plan has room, and the upgrade offer when it has none. */
export function WithinLimit({
  reason,
  onClose,
  children,
}: Props & { onClose(): void; children: ReactNode }) {
  const offer = useOffer();
  if (!reason) return children;
  const { text, link } = offer(reason);
  return (
    <Dialog title="Your plan has no room for this" description={text} onClose={onClose}>
      <div className="form-actions">
        <Button onClick={onClose}>Not now</Button>
        {link && (
          <ButtonLink href={link.href} variant="primary">
            {link.label}
          </ButtonLink>
        )}
      </div>
    </Dialog>
  );
}

export function LimitNotice({ reason }: Props) {
  const offer = useOffer();
  return reason && <RemedyNotice role="status" {...offer(reason)} />;
}

/** A line of a row's detail. */
export function PausedReason({ reason }: Props) {
  const offer = useOffer();
  if (!reason) return null;
  const { text, link } = offer(reason);
  return (
    <div className="paused-reason">
      Paused: {text} {link && <Link href={link.href}>{link.label}</Link>}
    </div>
  );
}
