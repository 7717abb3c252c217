import type { SiteStatus } from "../../api/contract.js";
import { EvidenceView } from "../alarms/evidence.js";
import { AlarmsView } from "../alarms/view.js";
import { CheckView } from "../check/view.js";
import { DevicesView } from "../devices/view.js";
import { isFleet } from "../fleet/sites.js";
import { FLEET_VIEWS } from "../fleet/views.js";
import { OverviewView } from "../overview/view.js";
import { TransmitterView } from "../transmitter/view.js";
import type { View } from "./view.js";

const SITE_VIEWS: readonly View[] = [
  { path: "", tab: "Overview", component: OverviewView },
  { path: "transmitters", under: "", component: TransmitterView },
  { path: "alarms", tab: "Alarms", component: AlarmsView },
  { path: "evidence", under: "alarms", component: EvidenceView },
  { path: "devices", tab: "Devices", component: DevicesView },
  { path: "check", tab: "Check a file", component: CheckView },
];

export const viewsOf = (site: SiteStatus | undefined): readonly View[] => (isFleet(site) ? FLEET_VIEWS : SITE_VIEWS);
