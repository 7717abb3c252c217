/** The fleet as plain JSON. It is a site's status with `sites` added, so the page and the commands read both. */
import { type Now, SITE } from "../alarms/types.js";
import { needsAttention } from "../alarms/view.js";
import { isoTime } from "../base/format.js";
import { VERSION } from "../base/package.js";
import { measurementStatus } from "../measurements/declared.js";
import { aged, frozen } from "../monitor/ageing.js";
import type { TransmitterStatus } from "../monitor/status-schema.js";
import type { FleetAlarm, FleetStatus } from "../web/api/fleet.js";
import type { StatePayload } from "./payloads.js";
import type { Fleet } from "./services.js";
import type { HeldState, Site } from "./site.js";

/** A site publishes at each poll. This allows for a slow link where polls are fast. */
const LEAST_FRESH_MS = 10_000;

const unmeasured = (value: null | undefined): object =>
  Object.fromEntries(Object.keys(measurementStatus).map((key) => [key, value]));
const [UNKNOWN_NOW, LEFT_OUT] = [unmeasured(null), unmeasured(undefined)];

const ON_A_TILE = ["forward_power", "vswr"];

/** What a tile is drawn from. The rest would be most of what is made, and sent to the page, each second. */
export function forTile(given: StatePayload): StatePayload {
  const all = Object.entries(given.readings);
  const shown = all.filter(([name, reading]) => ON_A_TILE.includes(name) || reading?.quality === "stale");
  return {
    ...given,
    ...LEFT_OUT,
    cause: undefined,
    rows: given.rows.filter(({ tone }) => tone !== "none"),
    readings: Object.fromEntries(shown.length ? shown : all.slice(0, 1)),
    devices: given.devices.filter(({ name, up }) => !up || (name === "analyzer" && !given.sweep)),
  };
}

function isFresh({ live, received, given }: HeldState, quietAfterMs: number, now: Now): boolean {
  const staleAfterMs = Math.max(LEAST_FRESH_MS, ...given.devices.map((device) => device.staleAfterMs));
  return live && now.monoMs - received.monoMs < Math.min(quietAfterMs, given.devices.length ? staleAfterMs : Infinity);
}

function transmitterOf(site: string, id: string, held: HeldState, fresh: boolean, now: Now): TransmitterStatus {
  const { given, received, retained } = held;
  const time = given.time ?? isoTime(received.wallMs);
  // Only the site's clock can say how long a retained message lay on the broker. It is stale whatever that says.
  const lainMs = retained ? Math.max(0, received.wallMs - Date.parse(time)) : 0;
  const readings = Object.entries(given.readings).flatMap(([name, reading]) =>
    reading ? [[name, { ...reading, time: reading.time ?? time }] as const] : [],
  );
  const sweep = given.sweep && { ...given.sweep, time: given.sweep.time ?? time, worst: null };
  // A verdict is never shown without its caveats, which are in the sweep.
  const verdict = sweep && !sweep.stale ? given.verdict : null;
  const status: TransmitterStatus = {
    ...given,
    ...(!fresh && { ...UNKNOWN_NOW, cause: null }),
    site,
    id,
    time,
    contour: null,
    verdict,
    marginDb: verdict && given.marginDb,
    sweep,
    readings: Object.fromEntries(readings),
    limits: {},
    devices: fresh ? given.devices : given.devices.map((device) => ({ ...device, up: false })),
    alarms: [],
  };
  return aged(status, Math.round(now.monoMs - received.monoMs + lainMs), !fresh);
}

/** Every alarm of a site that is known here, those back to normal too. */
export function alarmsOfSite({ watch }: Fleet, site: Site, now: Now): FleetAlarm[] {
  const online = watch.contact(site, now.monoMs) === "online";
  return site.alarms.map((view) => ({ ...(online ? view : frozen(view)), site: site.id, raisedBy: "site" }));
}

/** `site_lost` has the site's id as its `transmitter`. */
export function alarmsOfFleet({ alarms, config }: Fleet): FleetAlarm[] {
  return alarms.views().map((view) => ({
    ...view,
    site: view.transmitter === SITE ? config.site.id : view.transmitter,
    raisedBy: "fleet",
  }));
}

export function fleetStatus(fleet: Fleet, trim = (given: StatePayload) => given): FleetStatus {
  const { config, sites, watch, subscriber, alarms } = fleet;
  const now = alarms.now();
  const { id, name = id, timezone = null } = config.site;
  const status: FleetStatus = {
    site: { id, name, timezone },
    version: VERSION,
    time: isoTime(now.wallMs),
    broker: { address: subscriber.connection.address, connected: subscriber.spell !== undefined },
    sites: [],
    transmitters: [],
    links: [],
    alarms: alarmsOfFleet(fleet).filter(needsAttention),
  };
  for (const site of [...sites.byId.values()].sort((a, b) => (a.id < b.id ? -1 : 1))) {
    const contact = watch.contact(site, now.monoMs);
    const open = alarmsOfSite(fleet, site, now).filter(needsAttention);
    status.sites.push({
      id: site.id,
      ...sites.describe(site),
      version: site.identity.version,
      contact,
      lastHeard: site.heardAtMs === null ? null : isoTime(site.heardAtMs),
      listed: sites.isListed(site.id),
      maintenance: alarms.maintenance(site.id),
    });
    status.alarms.push(...open.filter(({ transmitter }) => !site.states.has(transmitter)));
    for (const [transmitter, held] of site.states) {
      const fresh = contact === "online" && isFresh(held, config.fleet.quietAfter, now);
      const own = open.filter((alarm) => alarm.transmitter === transmitter);
      const shown = transmitterOf(site.id, transmitter, { ...held, given: trim(held.given) }, fresh, now);
      status.transmitters.push(Object.assign(shown, { stale: !fresh, alarms: own }));
    }
  }
  return status;
}
