// Each kind of channel: what it asks for, and where a person finds that.
import type { ChannelKind } from "../../api/types";

export const BLANK_TARGET = {
  url: "",
  token: "",
  chat_id: "",
  topic: "",
  routing_key: "",
  phone: "",
  email: "",
};

export interface TargetField {
  name: keyof typeof BLANK_TARGET;
  label: string;
  hint: string;
  optional?: boolean;
  inputMode?: "url" | "tel" | "email";
}

const url = (label: string, hint: string): TargetField => ({
  name: "url",
  label,
  hint,
  inputMode: "url",
});

const server = (hint: string): TargetField => ({ ...url("Server", hint), optional: true });

export const KINDS: Record<ChannelKind, { label: string; fields: TargetField[] }> = {
  webhook: {
    label: "Webhook",
    fields: [
      url("URL", "Gets a signed JSON request whenever an incident opens, changes or resolves."),
    ],
  },
  slack: {
    label: "Slack",
    fields: [
      url("Webhook URL", "In your Slack app's settings: Incoming Webhooks, then Add New Webhook."),
    ],
  },
  discord: {
    label: "Discord",
    fields: [
      url("Webhook URL", "In the Discord channel's settings: Integrations, Webhooks, New Webhook."),
    ],
  },
  teams: {
    label: "Microsoft Teams",
    fields: [
      url(
        "Workflow URL",
        "In the Teams channel's menu: Workflows, then the template that posts webhook alerts to a channel.",
      ),
    ],
  },
  telegram: {
    label: "Telegram",
    fields: [
      { name: "token", label: "Bot token", hint: "Send /newbot to @BotFather in Telegram." },
      {
        name: "chat_id",
        label: "Chat ID",
        hint: "Add the bot to the chat and write to it: the bot's getUpdates then shows the ID. A public channel's @name works too.",
      },
      server("Only for a Bot API server of your own."),
    ],
  },
  ntfy: {
    label: "ntfy",
    fields: [
      {
        name: "topic",
        label: "Topic",
        hint: "Subscribe to it in the ntfy app. Whoever knows it can read it, so make it hard to guess.",
      },
      {
        name: "token",
        label: "Access token",
        hint: "For a protected topic. It is under Account in ntfy's web app.",
        optional: true,
      },
      server("Only if it is not ntfy.sh."),
    ],
  },
  pagerduty: {
    label: "PagerDuty",
    fields: [
      {
        name: "routing_key",
        label: "Integration key",
        hint: "On the PagerDuty service: Integrations, then add Events API v2.",
      },
      server("Only for another Events API v2 address, such as that of the EU region."),
    ],
  },
  sms: {
    label: "SMS",
    fields: [
      {
        name: "phone",
        label: "Phone number",
        hint: "With its country code, such as +44 7700 900123.",
        inputMode: "tel",
      },
    ],
  },
  email: {
    label: "Email",
    fields: [
      {
        name: "email",
        label: "Email address",
        hint: "A shared mailbox or a list. Members are mailed without a channel.",
        inputMode: "email",
      },
    ],
  },
};
