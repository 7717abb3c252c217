/** Plays one plan against the daemon, from `maskwatch run` down, and tells the oracle all that can be seen from outside. */
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { define } from "../../dist/lib/src/commands/run.js";
import { dashboardOf, OPERATORS } from "./operators.js";
import { Oracle } from "./oracle/oracle.js";
import { LATEST_TICK_S } from "./plan.js";
import { randomOf } from "./random.js";
import { Scheduler } from "./scheduler.js";
import { configText, edited } from "./site.js";
import { storedEvents } from "./stand-ins/disk.js";
import "./stand-ins/instruments.js";
import { stage } from "./stand-ins/stage.js";
import { Truth } from "./truth.js";

const FIRST_DATE_MS = Date.UTC(2026, 2, 2, 12);
const LOOK_EVERY_MS = 30_000;
const PROMPT_S = 2;
const MOVE_AFTER_S = 30;
/** A disk in memory makes each sync free. */
const SCRATCH = existsSync("/dev/shm") ? "/dev/shm" : tmpdir();

let runCommand;
const command = new Proxy({}, { get: (_, name) => (given) => (name === "action" && (runCommand = given), command) });
define(command);

class World {
  scheduler = new Scheduler();
  folder = mkdtempSync(join(SCRATCH, "maskwatch-simulation-"));
  lastTraces = {};
  /** By address, those that are open at PagerDuty. */
  incidents = {};
  /** Time with the power off that the scheduler does not count. */
  #skippedMs = 0;
  #clockError = { byMs: 0 };
  #randoms = {};
  /** When each step begins and ends, the latest first. */
  #edgesS;

  constructor(plan) {
    this.plan = plan;
    this.truth = new Truth(plan.steps);
    this.oracle = new Oracle(plan, this.truth, this, () => this.scheduler.stop());
    const edgesOf = ({ atS, forS, holdS, downS }) => [atS, atS + (forS ?? holdS ?? downS ?? 0)];
    this.#edgesS = [0, ...plan.steps.flatMap(edgesOf)].sort((a, b) => b - a);
    this.#write(plan.site);
  }

  get nowS() {
    return this.scheduler.nowMs / 1000;
  }

  get diskState() {
    return this.truth.disk.at(this.nowS);
  }

  trueDateMs() {
    return FIRST_DATE_MS + this.scheduler.nowMs + this.#skippedMs;
  }

  wallMs() {
    return this.trueDateMs() + this.#clockError.byMs;
  }

  /** A timer that dies with the daemon's process. */
  after(delayMs, action) {
    return this.scheduler.after(delayMs, action, this.process);
  }

  /** Idle ticks would be most of the cost, so they come late, as on a busy computer, except around each step. */
  late(delayMs) {
    const { nowS } = this;
    const edges = this.#edgesS;
    while (edges.at(-1) < nowS - PROMPT_S) edges.pop();
    const quietMs = 1000 * ((edges.at(-1) ?? Infinity) - nowS);
    return this.plan.isPrompt ? delayMs : Math.max(delayMs, Math.min(quietMs, 1000 * LATEST_TICK_S));
  }

  randomFor(stream) {
    return (this.#randoms[stream] ??= randomOf(this.plan.seed, stream));
  }

  latencyMs(address) {
    const random = this.randomFor(`to ${address}`);
    return random.chance(0.1) ? random.whole(1000, 4000) : random.whole(30, 300);
  }

  async play() {
    const { scheduler, oracle } = this;
    const look = () => {
      scheduler.after(LOOK_EVERY_MS, look);
      if (this.process.isServing) oracle.looked(dashboardOf(this.process.services));
    };
    scheduler.after(0, () => this.#start());
    scheduler.after(LOOK_EVERY_MS - 123, look);
    // Part way into its second, as people and power cuts do not keep step with the polls.
    for (const step of this.plan.steps) {
      scheduler.after(1000 * step.atS + randomOf(step.atS, step.kind).whole(0, 999), () => this.#take(step));
    }
    scheduler.after(1000 * this.plan.endS, () => this.#signal("stop"));
    scheduler.after(1000 * (this.plan.endS + 5), () => oracle.finished(storedEvents(this)));
    await scheduler.run((error) => oracle.threw(error));
    this.#release();
    rmSync(this.folder, { recursive: true });
    return oracle;
  }

  /** The daemon has begun to serve, at a start or a reload. */
  opened(services) {
    const { process } = this;
    if (!process.alive) return;
    process.services = services;
    // No guarantee rests on the charts' history, which would be an eighth of the cost.
    if (!this.plan.isPrompt) services.store.record = () => {};
    this.oracle.configured(this.loaded.site);
    services.alarms.on("event", (event) => process.alive && this.oracle.announced(event));
  }

  logged(level, text, error) {
    if (!this.process.alive) return;
    if (error) this.oracle.threw(error);
    else if (text.startsWith("The new config was refused") && !this.process.expectsRefusal) this.oracle.threw(text);
  }

  nextSignal() {
    const { process } = this;
    if (process.signal) return Promise.resolve(this.#takeSignal());
    process.isServing = process.alive;
    return new Promise((resolve) => (process.wake = resolve)).then(() => this.#takeSignal());
  }

  /** A transaction is about to begin. */
  writing() {
    const { doom, alive } = this.process;
    if (alive && doom && doom.writes-- === 0) this.#end("killed between two writes", doom);
  }

  #take(step) {
    const { kind } = step;
    const { process, oracle } = this;
    if (OPERATORS[kind] && process.isServing) OPERATORS[kind](step, process.services, oracle);
    else if (kind === "clock") this.#stepClock(step);
    else if (kind === "killInWrite") process.doom = { ...step };
    else if (kind === "restart" && process.alive) {
      if (step.how === "kill") return this.#end("killed", step);
      process.restart = step;
      this.#signal("stop");
    } else if (kind === "reload") {
      const isHeldOff = step.edit === "the data folder" && !this.#mayMove();
      process.hasLeftFirst ||= step.edit === "the data folder" && !isHeldOff;
      this.#write(edited(this.site, isHeldOff ? "nothing" : step.edit, randomOf(step.seed)));
      this.#signal("reload");
    } else if (kind === "badReload" && process.isServing) {
      writeFileSync(this.configFile, step.text);
      process.expectsRefusal = true;
      this.#signal("reload");
      this.scheduler.after(0, () => ((process.expectsRefusal = false), this.#write(this.site)));
    }
  }

  /** Only a living process carries its state into a new folder, and only it may go back to one that it has left. */
  #mayMove() {
    const { process, truth, nowS } = this;
    if (this.site.folder && !process.hasLeftFirst) return false;
    return process.isServing && !process.doom && truth.disk.restedS(nowS + 1) > MOVE_AFTER_S;
  }

  #write(site) {
    this.site = site;
    this.configFile = join(this.folder, "site.yaml");
    writeFileSync(this.configFile, configText(site));
  }

  #stepClock({ to, forS }) {
    const set = (error) => {
      this.#clockError = error;
      this.oracle.clockStepped(error.byMs);
    };
    const error = { byMs: to === "1970" ? -this.trueDateMs() : 1000 * to };
    set(error);
    this.scheduler.after(1000 * forS, () => this.#clockError === error && set({ byMs: 0 }));
  }

  #signal(signal) {
    const { process } = this;
    if (!process.alive || process.signal === "stop") return;
    Object.assign(process, { signal, isServing: false }).wake?.();
  }

  #takeSignal() {
    const { signal } = this.process;
    Object.assign(this.process, { signal: undefined, wake: undefined });
    return signal;
  }

  #start() {
    const process = { alive: true, startedMs: this.scheduler.nowMs, databases: new Set() };
    this.process = process;
    this.oracle.started();
    runCommand({ config: this.configFile }).then(
      () => process.alive && this.#end("stopped", process.restart),
      (error) => process.alive && this.oracle.threw(error),
    );
  }

  #end(how, { downS, skipS = 0 } = {}) {
    Object.assign(this.process, { alive: false, isServing: false });
    // Once what is left of the process has run into the dead disk and network.
    this.scheduler.after(0, () => {
      this.#release();
      this.oracle.ended(how, storedEvents(this), skipS);
      this.#skippedMs += 1000 * skipS;
      if (downS) this.scheduler.after(1000 * downS, () => this.#start());
    });
  }

  /** As the kernel does with a dead process's files and locks. */
  #release() {
    this.process.alive = false;
    for (const database of this.process.databases) database.close();
  }
}

/** Resolves with the oracle, which holds the first breach, if any, and the story. */
export function play(plan) {
  stage.world = new World(plan);
  return stage.world.play();
}

process.on("unhandledRejection", (error) => stage.world.oracle.threw(error));
