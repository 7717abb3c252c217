/** Every site that is listed or has been heard of. The list outlives a restart, even of a broker that keeps nothing. */
import { z } from "zod";
import { type Now, SITE } from "../alarms/types.js";
import type { Clock } from "../base/clock.js";
import type { Logger } from "../base/log.js";
import { excerpt } from "../base/text.js";
import type { Notes } from "../store/contract.js";
import { type Note, noteAt } from "../store/notes.js";
import type { FleetConfig } from "./config.js";
import { DROP_REASONS, type DropReason, MOST_SITES } from "./limits.js";
import { type Message, readMessage } from "./messages.js";
import { dashboardUrl, identity } from "./payloads.js";
import { type Outcome, Site } from "./site.js";

const COMPLAIN_EVERY_MS = 60_000;

const savedSchema = z.object({
  known: z.array(identity.extend({ id: z.string(), heardAtMs: z.number().nullable() })),
  forgotten: z.array(z.string()),
});

export class Sites {
  readonly byId = new Map<string, Site>();
  /** How alarm messages name each site, and the fleet itself. */
  readonly names = new Map<string, string>();
  readonly dropped = new Map<DropReason, number>(DROP_REASONS.map((reason) => [reason, 0]));
  messages = 0;
  /** Heard of through the broker, and not only listed. */
  private readonly discovered = new Set<Site>();
  /** Their retained messages are still on the broker, and must not bring them back. */
  private readonly forgotten = new Set<string>();
  private readonly complainedMs = new Map<DropReason, number>();
  private readonly note: Note<z.output<typeof savedSchema>>;
  private unsaved = false;

  constructor(
    private readonly config: FleetConfig,
    notes: Notes,
    private readonly clock: Clock,
    private readonly log: Logger,
  ) {
    this.note = noteAt(notes, "fleet/sites", savedSchema);
    this.names.set(SITE, config.site.name ?? config.site.id);
    for (const id of Object.keys(config.sites)) this.add(id);
    this.load();
  }

  /** Reads the stored list. What has been heard already is newer. */
  load(): void {
    const saved = this.note.get() ?? { known: [], forgotten: [] };
    this.unsaved = this.discovered.size > 0;
    for (const id of saved.forgotten) if (!this.byId.has(id)) this.forgotten.add(id);
    for (const { id, heardAtMs, ...known } of saved.known) {
      const site = this.byId.get(id) ?? (this.config.fleet.discover ? this.add(id) : undefined);
      if (!site) continue;
      site.heardAtMs ??= heardAtMs;
      if (!this.discovered.has(site)) this.discovered.add(Object.assign(site, { identity: known }));
      this.rename(site);
    }
  }

  isListed(id: string): boolean {
    return Object.hasOwn(this.config.sites, id);
  }

  /** The fleet's config has the last word. */
  describe({ id, identity }: Site): { name: string; url: string | null } {
    const listed = this.isListed(id) ? this.config.sites[id] : undefined;
    return { name: listed?.name ?? identity.name ?? id, url: listed?.url ? dashboardUrl(listed.url) : identity.url };
  }

  /** Says whether a site's alarms changed. */
  receive(topic: string, payload: Buffer, retained: boolean): boolean {
    this.messages++;
    const now = { monoMs: this.clock.monoMs(), wallMs: this.clock.wallMs() };
    const message = readMessage(topic, payload);
    const outcome = typeof message === "string" ? message : this.take(message, !retained, now);
    if (outcome !== "taken" && outcome !== "alarms") this.drop(outcome, topic, now);
    return outcome === "alarms";
  }

  forget(site: Site): void {
    this.byId.delete(site.id);
    this.discovered.delete(site);
    if (site.id !== SITE) this.names.delete(site.id);
    this.forgotten.add(site.id);
    for (const oldest of this.forgotten) if (this.forgotten.size > MOST_SITES) this.forgotten.delete(oldest);
    this.save();
  }

  markUnsaved(): void {
    this.unsaved = true;
  }

  saveIfChanged(): void {
    if (this.unsaved) this.save();
  }

  save(): void {
    const known = [...this.discovered].map(({ id, identity, heardAtMs }) => ({ id, ...identity, heardAtMs }));
    this.note.set({ known, forgotten: [...this.forgotten] });
    this.unsaved = false;
  }

  private take(message: Message, live: boolean, now: Now): Outcome | DropReason {
    const { site: id, kind } = message;
    let site = this.byId.get(id);
    if (!site) {
      const isEmpty = kind === "nothing" || ("given" in message && !message.given);
      if (isEmpty || (this.forgotten.has(id) && (!live || kind === "offline"))) return "taken";
      if (!this.config.fleet.discover) return "unlisted";
      if (this.byId.size >= MOST_SITES) return "over_limit";
      site = this.add(id);
      this.log.info(`Found the site ${id}`);
    }
    const [before, wasKnown] = [site.identity, this.discovered.has(site)];
    const outcome = site.take(message, live, now);
    this.discovered.add(site);
    if (!wasKnown || site.identity.name !== before.name || site.identity.url !== before.url) {
      this.rename(site);
      this.unsaved = true;
    }
    return outcome;
  }

  private add(id: string): Site {
    const site = new Site(id);
    this.byId.set(id, site);
    this.forgotten.delete(id);
    this.rename(site);
    return site;
  }

  /** With its id, so that one site cannot pass for another in a page. */
  private rename(site: Site): void {
    const { name } = this.describe(site);
    if (site.id !== SITE) this.names.set(site.id, name === site.id ? name : `${name} (${site.id})`);
  }

  private drop(reason: DropReason, topic: string, { monoMs }: Now): void {
    const count = (this.dropped.get(reason) ?? 0) + 1;
    this.dropped.set(reason, count);
    if (monoMs - (this.complainedMs.get(reason) ?? -Infinity) < COMPLAIN_EVERY_MS) return;
    this.complainedMs.set(reason, monoMs);
    this.log.warn({ reason, count }, `Dropped a message on ${excerpt(topic)}: ${reason.replace("_", " ")}`);
  }
}
