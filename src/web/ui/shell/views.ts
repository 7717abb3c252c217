import type { FunctionComponent } from "preact";
import type { SiteStatus } from "../../api/contract.js";
import { AlarmsView } from "../alarms/view.js";
import { EvidenceView } from "../alarms/evidence.js";
import { CheckView } from "../check/view.js";
import { DevicesView } from "../devices/view.js";
import { isFleet } from "../fleet/sites.js";
import { FLEET_VIEWS } from "../fleet/views.js";
import { OverviewView } from "../overview/view.js";
import { TransmitterView } from "../transmitter/view.js";

export interface ViewProps {
  /** Aged to this moment. With contact lost, every measurement in it is unknown. */
  site: SiteStatus;
  lost: boolean;
  /** The route's parts after the view's own. */
  params: string[];
}

export interface View {
  /** The route's first part. */
  path: string;
  component: FunctionComponent<ViewProps>;
  /** Its name in the navigation; or, without one, the path of the tab that it lies under. */
  tab?: string;
  under?: string;
}

const SITE_VIEWS: readonly View[] = [
  { path: "", tab: "Overview", component: OverviewView },
  { path: "transmitters", under: "", component: TransmitterView },
  { path: "alarms", tab: "Alarms", component: AlarmsView },
  { path: "evidence", under: "alarms", component: EvidenceView },
  { path: "devices", tab: "Devices", component: DevicesView },
  { path: "check", tab: "Check a file", component: CheckView },
];

export const viewsOf = (site: SiteStatus | undefined): readonly View[] => (isFleet(site) ? FLEET_VIEWS : SITE_VIEWS);
