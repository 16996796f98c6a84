// The console's main screens, for the sidebar and the keyboard alike.
import {
  Activity,
  Boxes,
  Globe,
  LayoutDashboard,
  Mail,
  Settings,
  Siren,
  Webhook,
} from "lucide-react";

export const DESTINATIONS = [
  { href: "/", label: "Dashboard", icon: LayoutDashboard, key: "d" },
  { href: "/incidents", label: "Incidents", icon: Siren, key: "i" },
  { href: "/monitors", label: "Monitors", icon: Activity, key: "m" },
  { href: "/services", label: "Services", icon: Boxes, key: "s" },
  { href: "/pages", label: "Pages", icon: Globe, key: "p" },
  { href: "/subscribers", label: "Subscribers", icon: Mail, key: "u" },
  { href: "/channels", label: "Channels", icon: Webhook, key: "c" },
  { href: "/settings", label: "Settings", icon: Settings, key: "," },
];
