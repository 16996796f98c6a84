// The organization, the navigation and the signed-in person. On a phone it folds into a top bar.
import { LogOut, Menu } from "lucide-react";
import { type CSSProperties, useState } from "react";
import { Link, useLocation } from "wouter";
import { Button } from "../../components/Button";
import { Tag } from "../../components/Status";
import { useAction } from "../../components/useAction";
import { localZone } from "../../format/time";
import { useDashboard } from "../dashboard/api";
import { ConnectionStatus } from "../live/Connection";
import { useAccess, useWorkspace } from "../organizations/context";
import { Switcher } from "../organizations/Switcher";
import { Palette } from "../palette/Palette";
import { useSession } from "../session/context";
import { ACCOUNT, type Destination, useDestinations } from "./destinations";
import { Shortcuts } from "./Shortcuts";

export function Sidebar() {
  const [location] = useLocation();
  const [unfolded, setUnfolded] = useState(false);
  const { user } = useWorkspace();
  const { respond } = useAccess();
  const { groups } = useDestinations();
  const rows = { "--rows": groups.flatMap(({ destinations }) => destinations).length };
  const signOut = useAction(useSession().signOut);
  const section = location === "/welcome" ? "/" : `/${location.split("/")[1]}`;

  const link = ({ href, label, icon: Icon }: Destination) => (
    <Link
      key={href}
      href={href}
      aria-current={href === section ? "page" : undefined}
      onClick={() => setUnfolded(false)}
    >
      <Icon />
      <span>{label}</span>
      {href === "/incidents" && <OpenIncidents />}
    </Link>
  );

  return (
    <header className="sidebar" data-unfolded={unfolded} style={rows as CSSProperties}>
      <div className="sidebar-top">
        <Switcher />
        {respond && <ConnectionStatus />}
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
      <div className="sidebar-search">
        <Palette onChosen={() => setUnfolded(false)} />
        <Shortcuts />
      </div>
      {groups.map(({ label, destinations }, index) => (
        <nav key={label} aria-label={label}>
          {index > 0 && (
            <div className="sidebar-label" aria-hidden>
              {label}
            </div>
          )}
          {destinations.map(link)}
        </nav>
      ))}
      <div className="sidebar-bottom">
        <nav aria-label="Personal">{link(ACCOUNT)}</nav>
        <Button variant="quiet" icon={LogOut} busy={signOut.busy} onClick={() => signOut.run()}>
          Sign out
        </Button>
        <div className="sidebar-person">
          <div className="truncate">{user.email}</div>
          <div className="truncate">Times in {localZone().replaceAll("_", " ")}</div>
        </div>
      </div>
    </header>
  );
}

function OpenIncidents() {
  const open = useDashboard().data?.open_incidents.length ?? 0;
  return open > 0 && <Tag tone="major">{open} open</Tag>;
}
