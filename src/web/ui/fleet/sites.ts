/** A fleet's status, gathered by site. */
import type { SiteStatus } from "../../api/contract.js";
import type { FleetAlarm, FleetSite, FleetStatus, FleetTransmitter } from "../../api/fleet.js";
import { alarmTone, byUrgency, type Finding, rankOf, type Tone, toneOf, worstTone } from "../parts/condition.js";
import type { ViewProps } from "../shell/view.js";

export interface FleetProps extends Omit<ViewProps, "site"> {
  fleet: FleetStatus;
}

export interface Gathered extends FleetSite {
  finding: Finding;
  tone: Tone;
  transmitters: FleetTransmitter[];
  /** Those that belong to none of its transmitters, such as `site_lost`. */
  alarms: FleetAlarm[];
}

const CONTACTS: Record<FleetSite["contact"], Finding> = {
  online: { tone: "fine", label: "In contact" },
  waiting: { tone: "unknown", label: "Not heard" },
  lost: { tone: "critical", label: "Lost" },
};

export const isFleet = (status: SiteStatus | undefined): status is FleetStatus => !!status && "sites" in status;

export const alarmsOfAll = (owner: Pick<Gathered, "alarms" | "transmitters">): FleetAlarm[] =>
  [...owner.alarms, ...owner.transmitters.flatMap(({ alarms }) => alarms)].sort(byUrgency);

const isLoopback = (hostname: string): boolean => /^(localhost|127(\.\d+){3}|\[::1\])$/.test(hostname);

/** A site that listens only on loopback says so. From another computer, that address would lead somewhere else. */
const reachable = (url: string | null): string | null =>
  url && (!isLoopback(new URL(url).hostname) || isLoopback(location.hostname)) ? url : null;

/** Worst first. With the fleet itself `lost`, no site is known to be in contact. */
export function gather(fleet: FleetStatus, lost: boolean): Gathered[] {
  const sites = new Map<string, Gathered>();
  for (const site of fleet.sites) {
    const contact = lost && site.contact === "online" ? "waiting" : site.contact;
    const finding = CONTACTS[contact];
    const url = reachable(site.url);
    sites.set(site.id, { ...site, contact, url, finding, tone: finding.tone, transmitters: [], alarms: [] });
  }
  for (const transmitter of fleet.transmitters) sites.get(transmitter.site)?.transmitters.push(transmitter);
  for (const alarm of fleet.alarms) sites.get(alarm.site)?.alarms.push(alarm);
  for (const site of sites.values()) {
    site.tone = worstTone([site.tone, ...site.alarms.map(alarmTone), ...site.transmitters.map(toneOf)]);
  }
  return [...sites.values()].sort((a, b) => rankOf(a.tone) - rankOf(b.tone));
}
