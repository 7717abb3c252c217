import { SITE } from "../../../alarms/types.js";
import type { AlarmView, SiteStatus } from "../../api/contract.js";
import { byUrgency } from "../parts/condition.js";
import { nameOf } from "../parts/words.js";

/** Every alarm that is not normal, the site's own too, most urgent first. */
export const alarmsOf = (site: SiteStatus): AlarmView[] =>
  [...site.alarms, ...site.transmitters.flatMap(({ alarms }) => alarms)].sort(byUrgency);

/** An event may be of a transmitter that has since left the config, so the id can stand in. */
export function whoIs(site: SiteStatus, id: string): string {
  const transmitter = site.transmitters.find((each) => each.id === id);
  return transmitter ? nameOf(transmitter) : id === SITE ? site.site.name : id;
}
