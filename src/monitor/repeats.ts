/** An analyzer that has stopped sweeping may go on handing over its last trace. Noise never repeats, so that shows. */
import { createHash } from "node:crypto";
import { DeviceError, type Trace } from "../../drivers/contract.js";

/** One that sweeps more slowly than it is asked may repeat itself a few times. */
const MOST_REPEATS = 8;
/** A stuck one may hold several traces, one for each setting. */
const REMEMBERED = 8;
/** Noise turns about at two points in three; a computed curve, hardly ever. */
const LEAST_TURNS_SHARE = 0.1;

function isNoisy({ levelDb }: Trace): boolean {
  const step = (i: number): number => (levelDb[i] ?? NaN) - (levelDb[i - 1] ?? NaN);
  return levelDb.filter((_, i) => step(i) * step(i + 1) < 0).length > LEAST_TURNS_SHARE * levelDb.length;
}

export class RepeatWatch {
  private recent: string[] = [];
  private repeats = 0;

  /** Throws once traces have stopped being new. The analyzer is then lost, and its verdict goes stale. */
  check(trace: Trace): void {
    const digest = createHash("sha256").update(Float64Array.from(trace.levelDb)).digest("base64");
    const isRepeat = this.recent.includes(digest);
    if (!isRepeat) this.recent = [...this.recent.slice(1 - REMEMBERED), digest];
    this.repeats = isRepeat ? this.repeats + 1 : 0;
    if (this.repeats < MOST_REPEATS || !isNoisy(trace)) return;
    const advice = "Take it out of hold or single-sweep mode, or restart it.";
    throw new DeviceError(
      "garbled",
      `It keeps giving the very same trace, noise and all, so it is not sweeping. ${advice}`,
    );
  }
}
