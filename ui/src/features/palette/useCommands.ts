// Everything that the palette offers this person.
import { Activity, Boxes, Building2, Check, Hand, MessageSquare, Plus, Siren } from "lucide-react";
import { useLocation } from "wouter";
import type { Incident } from "../../api/types";
import { useDashboard } from "../dashboard/api";
import type { Responses } from "../incidents/useResponses";
import { useAllMonitors } from "../monitors/api";
import { switchTo } from "../organizations/choice";
import { useAccess, useWorkspace } from "../organizations/context";
import { SERVICE_STATUS } from "../services/status";
import { useDestinations } from "../shell/destinations";
import type { Command, Group } from "./search";

/** Services and monitors can be thousands, so they are offered only while `searching`. */
export function useCommands(searching: boolean, responses: Responses) {
  const [location, navigate] = useLocation();
  const { organization, organizations } = useWorkspace();
  const { respond, configure } = useAccess();
  const dashboard = useDashboard(respond).data;
  const monitors = useAllMonitors(respond && searching);
  const incidents = (respond && dashboard?.open_incidents) || [];
  const deep = respond && searching;
  const go = (href: string) => ({ id: href, run: () => navigate(href) });

  function respondTo(incident: Incident): Command[] {
    const command = (label: string, icon: Command["icon"], run: (incident: Incident) => void) => ({
      id: `${label} ${incident.id}`,
      label,
      icon,
      detail: incident.title,
      run: () => run(incident),
    });
    return [
      responses.canAcknowledge(incident) && command("Acknowledge", Hand, responses.acknowledge),
      command("Post update", MessageSquare, responses.update),
      command("Resolve", Check, responses.resolve),
    ].filter((each) => each !== false);
  }

  const onScreen = incidents.filter(({ id }) => location === `/incidents/${id}`);
  const others = incidents.filter((incident) => !onScreen.includes(incident));
  const groups: Record<string, Command[]> = {
    "This incident": onScreen.flatMap(respondTo),
    "Open incidents": others.map(({ id, title }) => ({
      ...go(`/incidents/${id}`),
      label: title,
      icon: Siren,
    })),
    Actions: [
      respond && { ...go("/incidents/new"), label: "New incident", icon: Plus },
      configure && { ...go("/monitors/new"), label: "New monitor", icon: Plus },
      ...(searching ? others.flatMap(respondTo) : []),
    ].filter((each) => each !== false),
    "Go to": useDestinations().all.map(({ href, label, icon, key }) => ({
      ...go(href),
      label,
      icon,
      keys: key ? ["g", key] : undefined,
    })),
    Services: ((deep && dashboard?.services) || []).map(({ id, name, status }) => ({
      ...go(`/monitors/service/${id}`),
      label: name,
      detail: SERVICE_STATUS[status].label,
      icon: Boxes,
    })),
    Monitors: ((deep && monitors.data) || []).map(({ id, name, target }) => ({
      ...go(`/monitors/${id}`),
      label: name,
      detail: target,
      icon: Activity,
    })),
    Organizations: organizations
      .filter(({ id }) => id !== organization?.id)
      .map(({ id, name }) => ({
        id,
        label: `Switch to ${name}`,
        icon: Building2,
        run: () => switchTo(id),
      })),
  };

  return {
    groups: Object.entries(groups).map(([heading, commands]): Group => ({ heading, commands })),
    loading: monitors.isLoading,
    incomplete: deep && monitors.isError && !monitors.data,
  };
}
