// What to publish in DNS for a custom domain, and the button that looks for it.
import type { Domain } from "../../api/types";
import { CopyField } from "../../components/CopyField";
import { Form } from "../../components/form/Form";
import { useForm } from "../../components/form/useForm";
import { Section } from "../../components/Screen";
import { Status } from "../../components/Status";
import { toast } from "../../components/Toasts";
import { verifyDomain } from "./api";

export function DnsRecords({ pageId, domain }: { pageId: string; domain: Domain }) {
  const form = useForm({}, () => verifyDomain(pageId).then(() => toast("Domain verified")));
  const verified = domain.verified_at !== null;
  return (
    <Section
      title="DNS records"
      aside={
        verified ? (
          <Status tone="ok" label="Verified" />
        ) : (
          <Status tone="degraded" label="Not verified yet" />
        )
      }
    >
      <div className="card padded">
        <Form
          form={verified ? { ...form, message: null } : form}
          submitLabel={verified ? undefined : "Verify"}
        >
          {domain.records.map(({ kind, name, value }) => (
            <fieldset key={kind} className="dns-record">
              <legend>
                {kind}{" "}
                <span className="hint">
                  {kind === "TXT" ? "proves that the domain is yours" : "leads visitors here"}
                </span>
              </legend>
              <span className="muted">Name</span>
              <CopyField label={`${kind} name`} value={name} />
              <span className="muted">Value</span>
              <CopyField label={`${kind} value`} value={value} />
            </fieldset>
          ))}
          {!verified && (
            <p className="hint">
              Add both at your DNS provider. Belfry also looks for them by itself, for a week.
            </p>
          )}
        </Form>
      </div>
    </Section>
  );
}
