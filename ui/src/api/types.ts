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
