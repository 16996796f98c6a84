// Short names for the generated API types.
import type { components, paths } from "./schema";

type Schemas = components["schemas"];

/** The routes, without the prefix that they all share. */
export type Paths = {
  [Path in keyof paths as Path extends `/api/v1${infer Rest}` ? Rest : never]: paths[Path];
};

/** The JSON body that a route takes. */
export type Body<
  Path extends keyof Paths,
  Method extends "post" | "patch",
> = Paths[Path][Method] extends { requestBody: { content: { "application/json": infer Json } } }
  ? Json
  : never;

export type ApiKey = Schemas["ApiKey"];
export type Assertion = Schemas["Assertion"];
export type AuditEntry = Schemas["AuditEntry"];
export type BillingStanding = Schemas["BillingStanding"];
export type BillingStatus = Schemas["BillingStatus"];
export type Branding = Schemas["Branding"];
export type Calendar = Schemas["Calendar"];
export type Catalogue = Schemas["Catalogue"];
export type Channel = Schemas["Channel"];
export type ChannelKind = Schemas["ChannelKind"];
export type CheckResult = Schemas["CheckResult"];
export type Contact = Schemas["Contact"];
export type ContactRule = Schemas["ContactRule"];
export type ContactWay = Schemas["ContactWay"];
export type Dashboard = Schemas["Dashboard"];
export type Device = Schemas["Device"];
export type Domain = Schemas["Domain"];
export type EntryKind = Schemas["EntryKind"];
export type EscalationPolicy = Schemas["EscalationPolicy"];
export type EscalationStep = Schemas["EscalationStep"];
export type Evidence = Schemas["Evidence"];
export type Expiry = Schemas["Expiry"];
export type FailedDelivery = Schemas["FailedDelivery"];
export type HeldReason = Schemas["HeldReason"];
export type Hours = Schemas["Hours"];
export type ImportReport = Schemas["ImportReport"];
export type ImportNote = Schemas["ImportNote"];
export type ImportOutcome = Schemas["Applied"];
export type Difference = Schemas["Difference"];
export type Incident = Schemas["Incident"];
export type IncidentSource = Schemas["IncidentSource"];
export type IncidentStatus = Schemas["IncidentStatus"];
export type IncidentTemplate = Schemas["IncidentTemplate"];
export type IncidentUpdate = Schemas["IncidentUpdate"];
export type Integration = Schemas["Integration"];
export type IntegrationKind = Schemas["IntegrationKind"];
export type Invitation = Schemas["Invitation"];
export type InvitationPreview = Schemas["InvitationPreview"];
export type IpVersion = Schemas["IpVersion"];
export type KeyAccess = Schemas["KeyAccess"];
export type KeyedIntegration = Schemas["KeyedIntegration"];
export type KeyedProbe = Schemas["KeyedProbe"];
export type Language = Schemas["Language"];
export type Latency = Schemas["Latency"];
export type LatencyFigures = Schemas["LatencyFigures"];
export type Layer = Schemas["Layer"];
export type Limits = Schemas["Limits"];
export type LocationStatus = Schemas["LocationStatus"];
export type Maintenance = Schemas["Maintenance"];
export type Me = Schemas["Me"];
export type Member = Schemas["Member"];
export type Monitor = Schemas["Monitor"];
export type MonitorKind = Schemas["MonitorKind"];
export type MonitorLocation = Schemas["MonitorLocation"];
export type MonitorStatus = Schemas["MonitorStatus"];
export type OrganizationRef = Schemas["OrganizationRef"];
export type Outcome = Schemas["Outcome"];
export type Override = Schemas["Override"];
export type Page = Schemas["Page"];
export type Plan = Schemas["Plan"];
export type Probe = Schemas["Probe"];
export type Problem = Schemas["Problem"];
export type RecordKind = Schemas["RecordKind"];
export type Repeat = Schemas["Repeat"];
export type ReportFigures = Schemas["ReportFigures"];
export type Role = Schemas["Role"];
export type Rotation = Schemas["Rotation"];
export type Schedule = Schemas["Schedule"];
export type Service = Schemas["Service"];
export type ServiceStatus = Schemas["ServiceStatus"];
export type Settings = Schemas["Settings"];
export type Severity = Schemas["Severity"];
export type Shift = Schemas["Shift"];
export type SmsCredit = Schemas["SmsCredit"];
export type StartTls = Schemas["StartTls"];
export type Subscriber = Schemas["Subscriber"];
export type SubscriberKind = Schemas["SubscriberKind"];
export type Subscription = Schemas["Subscription"];
export type SubscriptionRow = Schemas["SubscriptionRow"];
export type TimelineEntry = Schemas["TimelineEntry"];
export type TotpSetup = Schemas["TotpSetup"];
export type UptimeDay = Schemas["UptimeDay"];
export type UptimeReport = Schemas["UptimeReport"];
export type Weekday = Schemas["Weekday"];
