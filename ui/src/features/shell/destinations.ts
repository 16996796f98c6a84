// The console's main screens, for the sidebar and the keyboard alike.
import {
  Activity,
  Boxes,
  ChartColumn,
  CircleUser,
  CreditCard,
  Globe,
  KeyRound,
  LayoutDashboard,
  type LucideIcon,
  Mail,
  ScrollText,
  Settings,
  Siren,
  Users,
  Webhook,
} from "lucide-react";
import { type Need, useAccess } from "../organizations/context";

export interface Destination {
  href: string;
  label: string;
  icon: LucideIcon;
  key: string;
  need?: Need;
}

const WORK: Destination[] = [
  { href: "/", label: "Dashboard", icon: LayoutDashboard, key: "d" },
  { href: "/incidents", label: "Incidents", icon: Siren, key: "i", need: "respond" },
  { href: "/monitors", label: "Monitors", icon: Activity, key: "m", need: "respond" },
  { href: "/services", label: "Services", icon: Boxes, key: "s", need: "respond" },
  { href: "/pages", label: "Pages", icon: Globe, key: "p", need: "respond" },
  { href: "/subscribers", label: "Subscribers", icon: Mail, key: "u", need: "respond" },
  { href: "/channels", label: "Channels", icon: Webhook, key: "c", need: "respond" },
];

const ORGANIZATION: Destination[] = [
  { href: "/team", label: "Team", icon: Users, key: "t", need: "belong" },
  { href: "/billing", label: "Billing", icon: CreditCard, key: "b", need: "seeBilling" },
  { href: "/api-keys", label: "API keys", icon: KeyRound, key: "k", need: "configure" },
  { href: "/audit-log", label: "Audit log", icon: ScrollText, key: "l", need: "configure" },
  { href: "/settings", label: "Settings", icon: Settings, key: ",", need: "belong" },
];

const PERSON: Destination[] = [
  { href: "/operator", label: "Operator", icon: ChartColumn, key: "o", need: "operate" },
  { href: "/account", label: "Account", icon: CircleUser, key: "a" },
];

/** The screens that the person may open, in groups. */
export function useDestinations() {
  const can = useAccess();
  const open = (group: Destination[]) => group.filter(({ need }) => !need || can[need]);
  return { work: open(WORK), organization: open(ORGANIZATION), person: open(PERSON) };
}
