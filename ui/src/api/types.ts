// Short names for the generated API types.
import type { components, paths } from "./schema";

type Schemas = components["schemas"];

/** The JSON body that a route takes. */
export type Body<
  Path extends keyof paths,
  Method extends "post" | "patch",
> = paths[Path][Method] extends { requestBody: { content: { "application/json": infer Json } } }
  ? Json
  : never;

export type Channel = Schemas["Channel"];
export type CheckResult = Schemas["CheckResult"];
export type Dashboard = Schemas["Dashboard"];
export type Incident = Schemas["Incident"];
export type IncidentStatus = Schemas["IncidentStatus"];
export type Monitor = Schemas["Monitor"];
export type MonitorStatus = Schemas["MonitorStatus"];
export type Page = Schemas["Page"];
export type Service = Schemas["Service"];
export type ServiceStatus = Schemas["ServiceStatus"];
export type Settings = Schemas["Settings"];
export type Severity = Schemas["Severity"];
export type Subscriber = Schemas["Subscriber"];
export type TimelineEntry = Schemas["TimelineEntry"];
export type UptimeDay = Schemas["UptimeDay"];
