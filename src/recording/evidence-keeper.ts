/** Keeps the evidence of each mask alarm. */
import type { AlarmEvent } from "../alarms/types.js";
import type { Cancel, Clock } from "../base/clock.js";
import type { Sample, Sweep } from "../monitor/sample.js";
import type { Transmitter } from "../monitor/transmitter.js";
import type { Evidence, Poll, StoredSweep } from "../store/queries.js";
import type { Store } from "../store/store.js";

const AROUND_MS = 60_000;
/** Each side of an event. A faster meter's minute is cut short. */
const MOST_POLLS = 240;
/** Of one transmitter, waiting for their readings. A chattering alarm's older ones are finished early. */
const MOST_OPEN = 8;
/** The last good trace is on disk only so that it outlives a restart. */
const SAVE_GOOD_EVERY_MS = 6 * 3_600_000;

const stored = ({ trace, assessment, stamp }: Sweep): StoredSweep => ({ timeMs: stamp.wallMs, trace, assessment });

function settingsOf({ config: { analyzer } }: Transmitter): Evidence["settings"] {
  if (!analyzer) return {};
  // Named one by one, since a driver's other keys may be secret.
  const { average, rbw, attenuation, noiseFloor, excludeChannels, sampleResponse, filterResponse } = analyzer.settings;
  return {
    driver: analyzer.driverName,
    link: analyzer.link,
    everyMs: analyzer.everyMs,
    average,
    rbwHz: rbw,
    attenuationDb: attenuation,
    noiseFloorDb: noiseFloor,
    excludeChannels,
    sampleResponse,
    filterResponse,
  };
}

/** For one transmitter with an analyzer. */
export class EvidenceKeeper {
  private readonly recent: (Poll & { monoMs: number })[] = [];
  private readonly units: Record<string, string> = {};
  private readonly open = new Map<Evidence, Cancel>();
  /** The last good sweep before the latest sweep, which may itself be good but thin. */
  private earlierGood: Sweep | undefined;
  private good: Sweep | undefined;
  private saved: Sweep | undefined;

  constructor(
    private readonly transmitter: Transmitter,
    private readonly store: Store,
    private readonly clock: Clock,
  ) {}

  takeReadings(samples: readonly Sample[]): void {
    const stamp = samples[0]?.stamp;
    if (!stamp) return;
    const values: Poll["values"] = {};
    for (const { name, unit, quality, value } of samples) {
      if (quality !== "good") continue;
      values[name] = value;
      this.units[name] = unit;
    }
    const { recent } = this;
    recent.push({ timeMs: stamp.wallMs, monoMs: stamp.monoMs, values });
    while (recent.length > MOST_POLLS || stamp.monoMs - (recent[0]?.monoMs ?? Infinity) > AROUND_MS) recent.shift();
    for (const { readings } of this.open.keys()) {
      if (readings.after.length < MOST_POLLS) readings.after.push({ timeMs: stamp.wallMs, values });
    }
  }

  takeSweep({ stamp }: Sweep): void {
    this.earlierGood = this.good;
    this.good = this.transmitter.lastGoodSweep;
    if (stamp.monoMs - (this.saved?.stamp.monoMs ?? -Infinity) >= SAVE_GOOD_EVERY_MS) this.saveGood();
  }

  takeEvent({ seq }: AlarmEvent): void {
    const { store, clock } = this;
    const { id, sweep } = this.transmitter;
    if (!sweep) return;
    const before = this.recent.filter(({ monoMs }) => clock.monoMs() - monoMs <= AROUND_MS);
    const evidence: Evidence = {
      seq,
      transmitter: id,
      sweep: stored(sweep),
      lastGood: this.earlierGood ? stored(this.earlierGood) : (store.lastGood(id) ?? null),
      settings: settingsOf(this.transmitter),
      readings: { units: this.units, before: before.map(({ timeMs, values }) => ({ timeMs, values })), after: [] },
    };
    // The page goes first: packing two traces takes milliseconds.
    const soon = setImmediate(() => {
      store.saveEvidence(evidence);
      for (const oldest of [...this.open.keys()].slice(0, -MOST_OPEN)) this.finish(oldest);
    });
    const cancel = clock.after(AROUND_MS, () => this.finish(evidence));
    this.open.set(evidence, () => {
      clearImmediate(soon);
      cancel();
    });
  }

  stop(): void {
    for (const evidence of this.open.keys()) this.finish(evidence);
    this.saveGood();
  }

  private finish(evidence: Evidence): void {
    this.open.get(evidence)?.();
    this.open.delete(evidence);
    this.store.saveEvidence(evidence);
  }

  private saveGood(): void {
    if (!this.good || this.good === this.saved) return;
    this.store.saveLastGood(this.transmitter.id, stored(this.good));
    this.saved = this.good;
  }
}
