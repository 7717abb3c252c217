/**
 * Knows the truth, keeps a history of all that can be seen from outside the daemon, and holds the two against the
 * guarantees. Nothing in this folder imports the daemon's code.
 */
import * as answered from "./answered.js";
import * as falsePages from "./false-pages.js";
import * as kept from "./kept.js";
import * as told from "./told.js";
import * as watched from "./watched.js";
import { watchesOf } from "./watches.js";

/** Each may export `looked`, `announced`, `heard`, `pinged`, `admitted` and `finished`: generators of what is wrong. */
const RULES = { Watched: watched, Told: told, Answered: answered, Kept: kept, "No false page": falsePages };
/** The store tries a failed disk again this often. */
const MEND_S = 6;

const keyOf = ({ transmitter, alarm }) => (alarm ? `${transmitter}/${alarm}` : transmitter);

export class Oracle {
  /** The first, as `{ rule, text }`. */
  breach;
  /** As `[atS, what, details]`. */
  story = [];
  /** How often each rule had something to demand, to show that none is idle. */
  demands = {};
  /** These hold `atS`, the oldest first. */
  configs = [];
  runs = [];
  events = [];
  answers = [];
  entries = [];
  clockSteps = [];
  /** Spans whose writes died with a process, as the disk would not take them. */
  lapses = [];
  /** By address, and then by alarm: the last word that each recipient has. */
  words = new Map();
  /** By address: when it last took a message, and last refused one. */
  heardS = new Map();
  refusedS = new Map();
  /** The events that the broker has. */
  publishedSeqs = new Set();
  /** By transmitter, each day that has been shown as the start of a silence. */
  silences = new Map();
  #eventsByKey = new Map();
  #seqs = new Set();

  constructor(plan, truth, clock, stop) {
    Object.assign(this, { plan, truth, clock, stop });
  }

  get nowS() {
    return this.clock.nowS;
  }

  /** Unlike `nowS`, it counts the days of a power cut. */
  get trueS() {
    return this.clock.trueDateMs() / 1000;
  }

  get site() {
    return this.configs.at(-1).site;
  }

  /** Since the last start or reload. */
  get upS() {
    return this.nowS - this.configs.at(-1).atS;
  }

  eventsOf(key) {
    return this.#eventsByKey.get(key) ?? [];
  }

  watchOf({ transmitter, alarm }) {
    return this.watches[transmitter]?.find((watch) => watch.alarm === alarm);
  }

  hasLapsedSince(timeS) {
    return this.lapses.some(({ toS }) => toS >= timeS);
  }

  isLost(timeS) {
    return this.lapses.some(({ fromS, toS }) => timeS >= fromS && timeS <= toS);
  }

  /** Has a process had to begin without its record, or lost some of it? */
  hasForgottenSince(timeS) {
    const isBlind = ({ atS }) => atS >= timeS && this.truth.disk.at(atS) === "locked";
    return this.hasLapsedSince(timeS) || this.runs.some(isBlind) || this.isBlindAt(timeS);
  }

  /** Was the process of that moment yet to read its record? */
  isBlindAt(timeS) {
    const { atS } = this.runs.findLast((run) => run.atS <= timeS);
    return this.truth.disk.at(atS) === "locked" && !(this.#lastWritableS(timeS) >= atS);
  }

  wasClockWrongSince(timeS) {
    return this.clockSteps.some(({ byMs }, i, steps) => byMs && (steps[i + 1]?.atS ?? Infinity) >= timeS);
  }

  /** Counts a demand, and says whether it is unmet. */
  demand(name, isMet) {
    this.demands[name] = (this.demands[name] ?? 0) + 1;
    return !isMet;
  }

  started() {
    this.runs.push({ atS: this.nowS });
    this.#note("started");
  }

  configured(site) {
    const earlier = this.configs.at(-1)?.site;
    const isEdited = JSON.stringify(site) !== JSON.stringify(earlier);
    this.configs.push({ atS: this.nowS, site, isEdited });
    this.polls = new Map();
    const watches = ([id, settings]) => [id, watchesOf(id, settings, this.truth, this.plan.sweepS)];
    this.watches = Object.fromEntries(Object.entries(site.transmitters).map(watches));
    if (isEdited) this.#note("configured", { site, earlier });
  }

  ended(how, storedEvents, skipS) {
    const run = Object.assign(this.runs.at(-1), { endedS: this.nowS, how });
    // A process may die between storing an event and saying so.
    const lastSeq = how === "killed between two writes" ? (this.events.at(-1)?.seq ?? 0) : Infinity;
    for (const event of storedEvents) if (event.seq > lastSeq) this.#record(event);
    const isWritten = how === "stopped" && this.truth.disk.at(this.nowS) === "fine";
    const fromS = isWritten ? this.nowS : Math.max(run.atS, this.#lastWritableS(this.nowS));
    if (fromS < this.nowS || how === "killed between two writes") this.lapses.push({ fromS, toS: this.nowS });
    this.#note("ended", { how, skipS });
  }

  clockStepped(byMs) {
    this.clockSteps.push({ atS: this.nowS, byMs });
  }

  polled(id, device, seenS) {
    const key = `${id}/${device}`;
    if (!this.polls.has(key)) this.polls.set(key, []);
    this.polls.get(key).push({ atS: this.nowS, seenS });
  }

  answered(state, view, holdS) {
    const { nowS: atS, trueS } = this;
    const { severity, raisedSeq } = view;
    const run = this.runs.at(-1);
    if (holdS) this.released(state, view);
    this.answers.push({
      state,
      key: keyOf(view),
      severity,
      watch: this.watchOf(view),
      raisedSeq,
      holdS,
      atS,
      trueS,
      wallMs: this.clock.wallMs(),
      run,
    });
  }

  released(state, view) {
    for (const answer of this.answers) {
      if (answer.state === state && answer.key === keyOf(view)) answer.releasedS ??= this.nowS;
    }
  }

  loggedIn(secret) {
    this.login = { secret, atS: this.nowS, trueS: this.trueS, wallMs: this.clock.wallMs() };
  }

  admitted() {
    this.#check("admitted");
  }

  entered(id, day) {
    this.entries.push({ id, day, atS: this.nowS });
  }

  announced(event) {
    if (this.#seqs.has(event.seq)) return this.#fail("Kept", `The number ${event.seq} is used twice.`);
    this.#check("announced", this.#record(event));
  }

  heard({ address, name, events, incidents }) {
    const { nowS: atS } = this;
    const states = events.filter(({ type }) => ["raised", "lowered", "cleared"].includes(type));
    if (events.length) this.#note("heard", { address, name, events });
    this.#check("heard", { address, name, events: events.map((event) => ({ ...event, key: keyOf(event) })) });
    const words = this.words.get(address) ?? new Map();
    this.words.set(address, words);
    this.heardS.set(address, atS);
    const said = incidents ?? states.map((event) => [keyOf(event), event.type === "cleared" ? null : event.severity]);
    for (const [key, severity] of said) {
      if (!incidents || words.get(key)?.severity !== severity) words.set(key, { severity, name, atS });
    }
  }

  refused({ address, state, events }) {
    if (events && !(this.refusedS.get(address) > (this.heardS.get(address) ?? -1)))
      this.#note("refused", { address, state });
    this.refusedS.set(address, this.nowS);
  }

  pinged() {
    this.heardS.set("deadman", this.nowS);
    this.#check("pinged");
  }

  published(topic, payload) {
    if (topic.endsWith("/events")) this.publishedSeqs.add(JSON.parse(payload).seq);
  }

  looked(dashboard) {
    const alarms = new Map(dashboard.alarms.map((view) => [keyOf(view), view]));
    this.#check("looked", { ...dashboard, alarms });
  }

  finished(storedEvents) {
    if (!this.runs.at(-1).endedS) this.#fail("Stays up", "It does not stop when asked.");
    this.#check("finished", storedEvents);
    this.stop();
  }

  threw(error) {
    this.#fail("Stays up", error.stack ?? error);
  }

  /** The last moment by which the disk had been well for long enough to have taken everything. */
  #lastWritableS(timeS) {
    const { disk } = this.truth;
    while (timeS > 0 && disk.restedS(timeS) < MEND_S) timeS--;
    return timeS;
  }

  #record(event) {
    const record = { ...event, key: keyOf(event), atS: this.nowS, trueS: this.trueS, configs: this.configs.length };
    this.#seqs.add(event.seq);
    this.events.push(record);
    this.#eventsByKey.set(record.key, [...this.eventsOf(record.key), record]);
    this.#note("event", record);
    return record;
  }

  #note(what, details) {
    if (!this.breach) this.story.push([this.nowS, what, details]);
  }

  #check(moment, details) {
    for (const [rule, checks] of Object.entries(RULES)) {
      for (const text of checks[moment]?.(this, details) ?? []) this.#fail(rule, text);
    }
  }

  #fail(rule, text) {
    this.breach ??= { rule, text, atS: this.nowS };
    this.stop();
  }
}
