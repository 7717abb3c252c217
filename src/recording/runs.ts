/** Notices a daemon that keeps starting and never lasts. Each start looks healthy, and nothing else would say so. */
import { z } from "zod";
import type { Condition } from "../alarms/types.js";
import type { Clock } from "../base/clock.js";
import { formatDuration } from "../base/format.js";
import { noteAt } from "../store/notes.js";
import type { Store } from "../store/store.js";

const STEADY_MS = 60_000;
/** Short runs in a row. A person who is setting up restarts it too, but stops it cleanly. */
const LOOP = { crashes: 3, runs: 5 };
/** Holding back a ping for a minute pages nobody, so that starts sooner. */
const SUSPECT_CRASHES = 2;

const runSchema = z.object({
  isRunning: z.boolean(),
  isSteady: z.boolean(),
  /** The short runs in a row before it, and those of them that did not stop cleanly. */
  runs: z.number(),
  crashes: z.number(),
});

/** One run of the process, through all its reloads. */
export class Run {
  /** The run before did not stop cleanly. */
  readonly afterCrash: boolean;
  private readonly state: z.output<typeof runSchema>;
  private startMs: number | undefined;

  constructor(
    private readonly store: () => Pick<Store, "notes" | "health">,
    private readonly clock: Clock,
  ) {
    const last = noteAt(store().notes, "run", runSchema).get();
    this.afterCrash = last?.isRunning ?? false;
    const short = last?.isSteady === false && { runs: last.runs + 1, crashes: last.crashes + Number(last.isRunning) };
    this.state = { isRunning: true, isSteady: false, runs: 0, crashes: 0, ...short };
  }

  /** A start that is refused is no run, so this begins with the first call. */
  tick(): void {
    this.startMs ??= this.clock.monoMs();
    if (this.clock.monoMs() - this.startMs >= STEADY_MS)
      Object.assign(this.state, { isSteady: true, runs: 0, crashes: 0 });
    this.save();
  }

  get hasBegun(): boolean {
    return this.startMs !== undefined;
  }

  /** May it tell the outside world that all is well? */
  get isTrusted(): boolean {
    // With no disk to count crashes on, any run may be one of a loop.
    if (!this.state.isSteady && this.store().health().problem) return false;
    return this.state.crashes < SUSPECT_CRASHES && this.state.runs < LOOP.runs;
  }

  condition(): Condition {
    const { runs, crashes } = this.state;
    const steady = formatDuration(STEADY_MS);
    if (crashes < LOOP.crashes && runs < LOOP.runs)
      return { state: "normal", message: () => "It is running steadily." };
    const message = (): string =>
      `maskwatch keeps restarting, and may miss a fault. Its last ${runs} runs each lasted under ${steady}. ` +
      "Check the computer's power and memory, and the log.";
    return { state: "active", severity: "critical", message };
  }

  stop(): void {
    this.state.isRunning = false;
    if (this.hasBegun) this.save();
  }

  private save(): void {
    this.store().notes.set("run", this.state);
  }
}
