// The organization, the navigation and the signed-in person. On a phone it folds into a top bar.
import { LogOut, Menu } from "lucide-react";
import { useState } from "react";
import { Link, useLocation } from "wouter";
import { Button } from "../../components/Button";
import { Logo } from "../../components/Logo";
import { Tag } from "../../components/Status";
import { useAction } from "../../components/useAction";
import { localZone } from "../../format/time";
import { useDashboard } from "../dashboard/api";
import { ConnectionStatus } from "../live/Connection";
import { useMe } from "../session/api";
import { useSession } from "../session/context";
import { DESTINATIONS } from "./destinations";
import { Shortcuts } from "./Shortcuts";

export function Sidebar() {
  const [location] = useLocation();
  const [unfolded, setUnfolded] = useState(false);
  const me = useMe().data;
  const openIncidents = useDashboard().data?.open_incidents.length ?? 0;
  const signOut = useAction(useSession().signOut);
  const section = location === "/welcome" ? "/" : `/${location.split("/")[1]}`;

  return (
    <header className="sidebar" data-unfolded={unfolded}>
      <div className="sidebar-top">
        <Logo size={24} />
        <strong className="truncate">{me?.organization.name ?? "Belfry"}</strong>
        <ConnectionStatus />
        <span className="sidebar-toggle">
          <Button
            variant="quiet"
            icon={Menu}
            aria-label="Menu"
            aria-expanded={unfolded}
            onClick={() => setUnfolded(!unfolded)}
          />
        </span>
      </div>
      <nav aria-label="Main">
        {DESTINATIONS.map(({ href, label, icon: Icon }) => (
          <Link
            key={href}
            href={href}
            aria-current={href === section ? "page" : undefined}
            onClick={() => setUnfolded(false)}
          >
            <Icon />
            <span>{label}</span>
            {href === "/incidents" && openIncidents > 0 && (
              <Tag tone="major">{openIncidents} open</Tag>
            )}
          </Link>
        ))}
      </nav>
      <div className="sidebar-bottom">
        <Shortcuts />
        <Button variant="quiet" icon={LogOut} busy={signOut.busy} onClick={() => signOut.run()}>
          Sign out
        </Button>
        <div className="sidebar-person">
          <div className="truncate">{me?.user.email}</div>
          <div className="truncate">Times in {localZone().replaceAll("_", " ")}</div>
        </div>
      </div>
    </header>
  );
}
