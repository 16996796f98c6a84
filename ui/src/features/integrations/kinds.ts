// Each kind of sender, and how to point it at an integration's address.
import type { IntegrationKind, KeyedIntegration } from "../../api/types";

interface Kind {
  label: string;
  hint: string;
  steps: string[];
  snippet?(integration: KeyedIntegration): string;
}

const curl = (url: string, body: object) =>
  `curl '${url}' \\\n  -H 'Content-Type: application/json' \\\n  -d '${JSON.stringify(body)}'`;

export const KINDS: Record<IntegrationKind, Kind> = {
  alertmanager: {
    label: "Alertmanager",
    hint: "Prometheus alerts, through a webhook receiver.",
    steps: [
      "Add the receiver below to alertmanager.yml.",
      "Name it in a route, and reload Alertmanager.",
    ],
    snippet: ({ url }) =>
      `receivers:\n  - name: belfry\n    webhook_configs:\n      - url: ${url}\n        send_resolved: true`,
  },
  grafana: {
    label: "Grafana",
    hint: "Grafana Alerting, through a contact point.",
    steps: [
      "In Grafana, open Alerting, then Contact points, and add one.",
      "Choose the Webhook integration, and paste the address as its URL.",
      "Save it, and choose it in an alert rule or a notification policy.",
    ],
  },
  json: {
    label: "Plain JSON",
    hint: "For your own scripts and scheduled jobs.",
    steps: [
      "Post an alert as below. Those with the same key are one incident.",
      'To end it, post that key with "status": "resolved".',
    ],
    snippet: ({ url }) => curl(url, { title: "Backup failed", key: "backup", severity: "major" }),
  },
  pagerduty: {
    label: "PagerDuty Events v2",
    hint: "For whatever sends to PagerDuty today: only its URL changes.",
    steps: [
      "Put the address in place of https://events.pagerduty.com/v2/enqueue. The routing key can stay as it is.",
      "For a sender that takes only a host, give it this server and the routing key below.",
    ],
    snippet: ({ url, key }) =>
      `url: ${url.replace(`/in/${key}`, "/v2/enqueue")}\nrouting_key: ${key}`,
  },
};
