/** Decides which sites are in contact, and raises `site_lost` and `broker_lost`. */
import type { Annunciator } from "../alarms/annunciator.js";
import { ALARM } from "../alarms/kinds.js";
import { type Actor, type Condition, HIDDEN, SITE, UNKNOWN } from "../alarms/types.js";
import { InputError } from "../base/errors.js";
import { formatDuration, isoTime } from "../base/format.js";
import type { Contact } from "../web/api/fleet.js";
import { SITE_LOST } from "./alarms.js";
import type { FleetConfig } from "./config.js";
import { RESTART_LOOP, type Site } from "./site.js";
import type { Sites } from "./sites.js";
import type { Spell, Subscriber } from "./subscriber.js";

const BROKER_STEADY_MS = 5000;

const HEARD: Condition = { state: "normal", message: () => "The site is in contact again." };
const DROPPING =
  `The site keeps going offline, each time within ${formatDuration(RESTART_LOOP.steadyMs)} of coming back. ` +
  "It may miss a fault. Check its computer, power and link.";

export class Watch {
  constructor(
    private readonly config: FleetConfig,
    private readonly sites: Sites,
    private readonly subscriber: Subscriber,
    private readonly alarms: Annunciator,
  ) {}

  contact(site: Site, nowMs: number): Contact {
    const { spell } = this.subscriber;
    const isHeard = spell && site.heardMs >= spell.sinceMs && nowMs - site.heardMs < this.config.fleet.quietAfter;
    if (isHeard && !site.offline) return "online";
    return this.alarms.activeAlarm(site.id, SITE_LOST.name) ? "lost" : "waiting";
  }

  check(): void {
    const now = this.alarms.now();
    const { spell } = this.subscriber;
    const { alarmAfter } = this.config.mqtt;
    const timing = { raiseAfterMs: alarmAfter, clearAfterMs: Math.min(alarmAfter, BROKER_STEADY_MS) };
    this.alarms.report(SITE, ALARM.brokerLost.name, this.brokerCondition(spell, now.monoMs), timing);
    for (const site of this.sites.byId.values()) {
      this.alarms.report(site.id, SITE_LOST.name, spell ? this.siteCondition(site, spell, now.monoMs) : HIDDEN);
    }
  }

  forget(site: Site, actor: Actor): void {
    const { id } = site;
    if (this.sites.isListed(id))
      throw new InputError(`${id} is listed under "sites". Take it out of the config first.`);
    if (this.contact(site, this.alarms.now().monoMs) === "online") {
      throw new InputError(`${id} is still publishing, and would be found again. Stop its daemon first.`);
    }
    const message = (): string => `The site was forgotten by ${actor.user}${actor.note ? `: ${actor.note}` : "."}`;
    this.alarms.report(id, SITE_LOST.name, { state: "normal", message });
    this.alarms.endMaintenance(id, actor);
    this.sites.forget(site);
    this.alarms.retireUnnamed();
  }

  /** After an outage, every site gets this long to find the broker again. */
  private get graceMs(): number {
    return Math.max(this.config.fleet.quietAfter, this.config.fleet.reconnectWithin);
  }

  private brokerCondition(spell: Spell | undefined, nowMs: number): Condition {
    const { connection } = this.subscriber;
    if (!spell) {
      const message = (): string =>
        `The MQTT broker at ${connection.address} cannot be reached: ${connection.problem}. ` +
        `No site can be seen from here (${this.sites.byId.size} known), and a lost one would go unnoticed.`;
      return { state: "active", severity: "critical", message };
    }
    // No site can be lost during the grace, so a broker that never outlasts it must raise the alarm in their place.
    const isOnTrial =
      spell.afterOutage &&
      nowMs - spell.sinceMs < this.graceMs &&
      !this.alarms.activeAlarm(SITE, ALARM.brokerLost.name);
    return isOnTrial ? UNKNOWN : { state: "normal", message: () => "The MQTT broker is connected." };
  }

  private siteCondition(site: Site, spell: Spell, nowMs: number): Condition {
    if (site.keepsDropping(nowMs)) {
      return { state: "active", severity: "critical", memo: { dropping: 1 }, message: () => DROPPING };
    }
    if (this.contact(site, nowMs) === "online") {
      // A restart of the fleet forgets the drops that it had counted.
      const wasDropping = this.alarms.activeAlarm(site.id, SITE_LOST.name)?.memo.dropping;
      return wasDropping && !site.isSteady(nowMs, spell.sinceMs) ? UNKNOWN : HEARD;
    }
    const { quietAfter, reconnectWithin } = this.config.fleet;
    const { offline, heardMs } = site;
    const dueMs = offline ? offline.sinceMs + reconnectWithin : Math.max(heardMs, spell.sinceMs) + quietAfter;
    if (spell.provenMs < Math.max(dueMs, spell.afterOutage ? spell.sinceMs + this.graceMs : 0)) return UNKNOWN;
    return { state: "active", severity: "critical", message: () => this.whyLost(site) };
  }

  private whyLost({ id, offline, heardAtMs, states }: Site): string {
    const { quietAfter, reconnectWithin } = this.config.fleet;
    const why = offline
      ? `it went offline, and was not back within ${formatDuration(reconnectWithin)}`
      : `it has been silent for over ${formatDuration(quietAfter)}`;
    const heardAt = heardAtMs === null ? undefined : isoTime(heardAtMs).slice(0, 16).replace("T", " ");
    const when = heardAt ? `Last heard ${heardAt} UTC.` : "This fleet has never heard it.";
    // Messages about that id begin with the fleet's own name.
    const which = id === SITE ? `The site "${SITE}"` : "The site";
    const [first, ...rest] = [...states].map(([transmitter, { given }]) => given.callSign ?? transmitter);
    const unseen = first === undefined ? "its transmitters" : rest.length ? `${first} and ${rest.length} more` : first;
    return `${which} is lost: ${why}. ${when} Nothing is known of ${unseen}. Check the site's power and link.`;
  }
}
