import type { FunctionComponent } from "preact";
import type { View } from "../shell/view.js";
import { FleetAlarmsView } from "./alarms.js";
import { FleetOverview } from "./overview.js";
import { SitesView } from "./site-table.js";
import { type FleetProps, isFleet } from "./sites.js";

function ofFleet(Component: FunctionComponent<FleetProps>): View["component"] {
  return ({ site, ...rest }) => (isFleet(site) ? <Component fleet={site} {...rest} /> : null);
}

export const FLEET_VIEWS: readonly View[] = [
  { path: "", tab: "Overview", component: ofFleet(FleetOverview) },
  { path: "sites", tab: "Sites", component: ofFleet(SitesView) },
  { path: "alarms", tab: "Alarms", component: ofFleet(FleetAlarmsView) },
];
