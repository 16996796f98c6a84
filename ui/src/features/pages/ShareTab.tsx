// A page's addresses and snippets, ready to copy.
import type { Page } from "../../api/types";
import { CopyField } from "../../components/CopyField";
import { Notice } from "../../components/Notice";
import { Section } from "../../components/Screen";
import { LimitNotice } from "../plans/Limit";
import { useLimit } from "../plans/useLimit";

interface Item {
  label: string;
  hint: string;
  value: string;
  refusal?: string | null;
}

const groupsOf = (url: string, slaRefusal: string | null): Record<string, Item[]> => ({
  "For people": [
    { label: "Page address", hint: "The page itself", value: url },
    { label: "Atom feed", hint: "Incidents, for feed readers", value: `${url}/history.atom` },
    { label: "RSS feed", hint: "The same, as RSS", value: `${url}/history.rss` },
    { label: "Calendar", hint: "Planned maintenance", value: `${url}/maintenance.ics` },
  ],
  "For your site": [
    {
      label: "Banner",
      hint: "Appears during incidents and maintenance",
      value: `<script src="${url}/embed.js" async></script>`,
    },
    {
      label: "Frame",
      hint: "The present status, without a script",
      value: `<iframe src="${url}/embed" title="Status"></iframe>`,
    },
    { label: "Status badge", hint: "An image of the present status", value: `${url}/badge.svg` },
    {
      label: "SLA badge",
      hint: "An image of the last 30 days' uptime",
      value: `${url}/sla.svg`,
      refusal: slaRefusal,
    },
  ],
  "For programs": [
    {
      label: "JSON summary",
      hint: "In the format of Statuspage's API v2",
      value: `${url}/api/v2/summary.json`,
    },
  ],
});

export function ShareTab({ page }: { page: Page }) {
  const groups = groupsOf(page.url, useLimit("sla_badge"));
  return (
    <div className="stack page-tab">
      {!page.is_public ? (
        <Notice tone="degraded">This page is not public, so none of these addresses answer.</Notice>
      ) : (
        (page.has_password || page.members_only) && (
          <Notice tone="degraded">
            This page is locked. Feed readers, calendars, other sites and programs cannot open any
            of these.
          </Notice>
        )
      )}
      {Object.entries(groups).map(([title, items]) => (
        <Section key={title} title={title}>
          <div className="card padded form-group">
            {items.map(({ label, hint, value, refusal }) => (
              <fieldset key={label}>
                <legend>
                  {label} <span className="hint">{hint}</span>
                </legend>
                {refusal ? (
                  <LimitNotice reason={refusal} />
                ) : (
                  <CopyField label={label} value={value} />
                )}
              </fieldset>
            ))}
          </div>
        </Section>
      ))}
    </div>
  );
}
