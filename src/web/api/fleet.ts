/** What a fleet's status adds to a site's. */
import type { AlarmView, HoldView } from "../../alarms/schema.js";
import type { SiteStatus, TransmitterStatus } from "../../monitor/status-schema.js";

/** `waiting` is neither: the site has time left in which to be heard, or the broker is away. */
export const CONTACTS = ["online", "waiting", "lost"] as const;
export type Contact = (typeof CONTACTS)[number];

export interface FleetAlarm extends AlarmView {
  /** The site that it is about; for the fleet's own troubles, the fleet's id. */
  site: string;
  /** It is acknowledged and shelved where it was raised. */
  raisedBy: "site" | "fleet";
}

export interface FleetSite {
  id: string;
  name: string;
  /** Its own dashboard: http or https, ending in a slash. */
  url: string | null;
  version: string | null;
  contact: Contact;
  /** By the fleet's clock. */
  lastHeard: string | null;
  listed: boolean;
  /** Set at the fleet, where it holds back `site_lost`. */
  maintenance: HoldView | null;
}

export interface FleetTransmitter extends TransmitterStatus {
  /** Nothing is known of it now: its readings, verdict and devices are only what was last heard. */
  stale: boolean;
  alarms: FleetAlarm[];
}

export interface FleetStatus extends SiteStatus {
  broker: { address: string; connected: boolean };
  sites: FleetSite[];
  /** Of every site. */
  transmitters: FleetTransmitter[];
  /** Those that belong to none of `transmitters`. */
  alarms: FleetAlarm[];
}
