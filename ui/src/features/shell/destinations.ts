// The console's main screens, for the sidebar, the palette and the keyboard alike.
import {
  Activity,
  ArrowDownUp,
  BellRing,
  Boxes,
  CalendarClock,
  ChartColumn,
  CircleUser,
  CreditCard,
  FileChartColumn,
  FileText,
  Globe,
  KeyRound,
  LayoutDashboard,
  ListOrdered,
  type LucideIcon,
  Mail,
  Plug,
  RadioTower,
  ScrollText,
  Settings,
  Siren,
  Tv,
  Users,
  Webhook,
  Wrench,
} from "lucide-react";
import { type Need, useAccess } from "../organizations/context";

export interface Destination {
  href: string;
  label: string;
  icon: LucideIcon;
  /** Pressed after G. */
  key?: string;
  need?: Need;
}

/** The sidebar from top to bottom. */
const GROUPS: Record<string, Destination[]> = {
  Main: [
    { href: "/", label: "Dashboard", icon: LayoutDashboard, key: "d" },
    { href: "/incidents", label: "Incidents", icon: Siren, key: "i", need: "respond" },
    { href: "/maintenance", label: "Maintenance", icon: Wrench, key: "n", need: "respond" },
  ],
  Monitoring: [
    { href: "/monitors", label: "Monitors", icon: Activity, key: "m", need: "respond" },
    { href: "/services", label: "Services", icon: Boxes, key: "s", need: "respond" },
    { href: "/probes", label: "Probes", icon: RadioTower, key: "f", need: "respond" },
    { href: "/reports", label: "Reports", icon: FileChartColumn, key: "r", need: "respond" },
  ],
  Customers: [
    { href: "/pages", label: "Pages", icon: Globe, key: "p", need: "respond" },
    { href: "/subscribers", label: "Subscribers", icon: Mail, key: "u", need: "respond" },
    { href: "/templates", label: "Templates", icon: FileText, key: "e", need: "respond" },
  ],
  Alerting: [
    { href: "/schedules", label: "Schedules", icon: CalendarClock, key: "h", need: "respond" },
    { href: "/escalation", label: "Escalation", icon: ListOrdered, key: "x", need: "respond" },
    { href: "/channels", label: "Channels", icon: Webhook, key: "c", need: "respond" },
    { href: "/integrations", label: "Integrations", icon: Plug, key: "v", need: "respond" },
    { href: "/contact", label: "My alerts", icon: BellRing, key: "y", need: "respond" },
  ],
  Manage: [
    { href: "/team", label: "Team", icon: Users, key: "t", need: "belong" },
    { href: "/billing", label: "Billing", icon: CreditCard, key: "b", need: "seeBilling" },
    { href: "/api-keys", label: "API keys", icon: KeyRound, key: "k", need: "configure" },
    { href: "/audit-log", label: "Audit log", icon: ScrollText, key: "l", need: "configure" },
    { href: "/settings", label: "Settings", icon: Settings, key: ",", need: "belong" },
    { href: "/operator", label: "Operator", icon: ChartColumn, key: "o", need: "operate" },
  ],
};

export const ACCOUNT: Destination = {
  href: "/account",
  label: "Account",
  icon: CircleUser,
  key: "a",
};

/** Screens that have no row in a group. */
const ELSEWHERE: Destination[] = [
  ACCOUNT,
  { href: "/import", label: "Import and export", icon: ArrowDownUp, need: "configure" },
  { href: "/wall", label: "Wall display", icon: Tv, key: "w", need: "respond" },
];

/** The screens that the person may open: the sidebar's `groups`, and `all` of them. */
export function useDestinations() {
  const can = useAccess();
  const open = (group: Destination[]) => group.filter(({ need }) => !need || can[need]);
  const groups = Object.entries(GROUPS)
    .map(([label, group]) => ({ label, destinations: open(group) }))
    .filter(({ destinations }) => destinations.length > 0);
  return { groups, all: open([...Object.values(GROUPS).flat(), ...ELSEWHERE]) };
}
