import { AlarmCatalogue, type AlarmKind } from "../alarms/kinds.js";

export const SITE_LOST: AlarmKind = { name: "site_lost", label: "Site lost", category: "unwatched" };

/** For the alarms that the fleet raises itself. */
export const FLEET_ALARMS = new AlarmCatalogue([SITE_LOST]);
