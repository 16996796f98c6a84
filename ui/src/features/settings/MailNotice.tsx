// Says so when mail goes to files, because then nobody receives it.
import type { Settings } from "../../api/types";
import { Notice } from "../../components/Notice";

export function MailNotice({ delivery }: { delivery?: Settings["mail_delivery"] }) {
  if (delivery !== "files") return null;
  return (
    <Notice>
      Mail is not being sent: the server writes it to <code>mail/</code> in its data folder. Set{" "}
      <code>BELFRY_SMTP_URL</code> on the server to deliver it.
    </Notice>
  );
}
