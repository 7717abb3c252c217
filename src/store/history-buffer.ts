/** History that is not yet written. Adding a reading costs two map look-ups and no allocation. */
import { type Batch, FINEST_S, floorTo } from "./history.js";

/** Over all series, while the disk takes nothing. Past it, each series loses its oldest. */
const MOST_BUCKETS = 200_000;
/** Five minutes, which no site is too large for. */
const LEAST_EACH = 30;

export class HistoryBuffer {
  private readonly transmitters = new Map<string, Map<string, Batch>>();
  private seriesCount = 0;

  add(transmitter: string, name: string, unit: string, value: number, wallMs: number): void {
    if (!Number.isFinite(value)) return;
    let series = this.transmitters.get(transmitter);
    if (!series) this.transmitters.set(transmitter, (series = new Map<string, Batch>()));
    let batch = series.get(name);
    if (!batch) this.seriesCount++;
    if (batch?.unit !== unit) series.set(name, (batch = { transmitter, name, unit, buckets: [] }));
    const { buckets } = batch;
    const startS = floorTo(wallMs / 1000, FINEST_S);
    const last = buckets[buckets.length - 1];
    if (last?.startS === startS) {
      last.count++;
      last.sum += value;
      if (value < last.min) last.min = value;
      if (value > last.max) last.max = value;
    } else {
      if (buckets.length >= Math.max(LEAST_EACH, MOST_BUCKETS / this.seriesCount)) buckets.shift();
      buckets.push({ startS, count: 1, min: value, max: value, sum: value });
    }
  }

  get(transmitter: string, name: string): Batch | undefined {
    return this.transmitters.get(transmitter)?.get(name);
  }

  all(): Batch[] {
    return [...this.transmitters.values()].flatMap((series) => [...series.values()]);
  }
}
