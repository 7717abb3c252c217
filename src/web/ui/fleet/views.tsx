import type { FunctionComponent } from "preact";
import type { FleetStatus } from "../../../fleet/status.js";
import type { View, ViewProps } from "../shell/views.js";
import { FleetAlarmsView } from "./alarms.js";
import { FleetOverview } from "./overview.js";
import { SitesView } from "./site-table.js";
import { isFleet } from "./sites.js";

export interface FleetProps extends Omit<ViewProps, "site"> {
  fleet: FleetStatus;
}

function ofFleet(Component: FunctionComponent<FleetProps>): View["component"] {
  return ({ site, ...rest }) => (isFleet(site) ? <Component fleet={site} {...rest} /> : null);
}

export const FLEET_VIEWS: readonly View[] = [
  { path: "", tab: "Overview", component: ofFleet(FleetOverview) },
  { path: "sites", tab: "Sites", component: ofFleet(SitesView) },
  { path: "alarms", tab: "Alarms", component: ofFleet(FleetAlarmsView) },
];
