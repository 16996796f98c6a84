// The names at which a page answers, and how far its own domain has come.
import { changes } from "../../api/changes";
import type { Domain, Page } from "../../api/types";
import { CopyField } from "../../components/CopyField";
import { Form } from "../../components/form/Form";
import { TextField, verbatim } from "../../components/form/fields";
import { useForm } from "../../components/form/useForm";
import { Loaded } from "../../components/Loaded";
import { Notice } from "../../components/Notice";
import { Section } from "../../components/Screen";
import { toast } from "../../components/Toasts";
import { formatDate } from "../../format/time";
import { LimitNotice } from "../plans/Limit";
import { useLimit } from "../plans/useLimit";
import { updatePage, useDomain } from "./api";
import { DnsRecords } from "./DnsRecords";

export function DomainTab({ page }: { page: Page }) {
  const limit = useLimit("custom_domain");
  const form = useForm({ custom_domain: page.custom_domain ?? "" }, async (values, opened) => {
    await updatePage(page.id, changes(opened, values));
    toast(values.custom_domain.trim() ? "Domain saved" : "Domain removed");
  });

  return (
    <div className="stack page-tab">
      <LimitNotice reason={limit} />
      {(!limit || page.custom_domain) && (
        <div className="card padded">
          <Form form={form} submitLabel="Save">
            <TextField
              label="Custom domain"
              hint="It serves this page once DNS proves that it is yours. Empty the field to remove it."
              placeholder="status.example.com"
              inputMode="url"
              {...verbatim}
              {...form.field("custom_domain")}
            />
          </Form>
        </div>
      )}
      <Loaded query={useDomain(page.id)}>
        {(domain) => (
          <>
            {domain.custom_domain && (
              <>
                <DnsRecords key={domain.custom_domain} pageId={page.id} domain={domain} />
                <Section title="Certificate">
                  <Certificate domain={domain} />
                </Section>
              </>
            )}
            {domain.subdomain_url && (
              <Section title="Subdomain" aside="Works without any set-up">
                <CopyField label="Subdomain address" value={domain.subdomain_url} />
              </Section>
            )}
          </>
        )}
      </Loaded>
    </div>
  );
}

function Certificate({ domain }: { domain: Domain }) {
  const { certificate_error: error, certificate_expires_at: expiry } = domain;
  if (!domain.manages_certificates) {
    return (
      <Notice>
        This server does not get certificates itself. For HTTPS, the proxy in front of it needs one
        for {domain.custom_domain}.
      </Notice>
    );
  }
  if (!domain.verified_at) return <Notice>One is requested once the domain is verified.</Notice>;
  if (error) {
    return (
      <Notice tone={expiry ? "degraded" : "major"}>
        {expiry && `The present one lasts until ${formatDate(expiry)}. `}The last attempt to get one
        failed, and is repeated by itself: {error}
      </Notice>
    );
  }
  if (!expiry) return <Notice role="status">One is being requested.</Notice>;
  return <Notice tone="ok">Valid until {formatDate(expiry)}. It renews by itself.</Notice>;
}
