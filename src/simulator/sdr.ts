/** An SDR on a station's sample port, which records into a folder. */
import { renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { type Cancel, type Clock, repeat } from "../base/clock.js";
import { toDb } from "../base/decibels.js";
import type { Station } from "./station.js";
import { digitized, receive } from "./vsb.js";

const EVERY_MS = 4000;
const HEALTHY_SNR_DB = 35;
const NOISY_SNR_DB = 24;
const SNR_PER_DRIVE_DB = 1.5;
/** There and back along 180 m of foam line. */
const LINE_US = 1.365;
/** The antenna's reflection is seen once it has bounced again at the transmitter. */
const BOUNCE_DB = -14;

export class Sdr {
  /** Noise inside the channel, which neither the meters nor the mask can show. */
  noisyExciter = false;
  private seed = 0;
  readonly stop: Cancel;

  constructor(
    private readonly station: Station,
    private readonly folder: string,
    clock: Clock,
  ) {
    this.stop = repeat(clock, EVERY_MS, () => this.record());
  }

  private record(): void {
    const { onAir, driveDb, vswr, pilotOffsetHz } = this.station.settings;
    const samples = receive({
      sampleRateHz: 8e6,
      seconds: 0.003,
      seed: ++this.seed,
      onAir,
      snrDb: this.noisyExciter ? NOISY_SNR_DB : HEALTHY_SNR_DB - SNR_PER_DRIVE_DB * driveDb,
      echoes: [{ delayUs: LINE_US, levelDb: 2 * toDb((vswr - 1) / (vswr + 1)) + BOUNCE_DB }],
      offsetHz: pilotOffsetHz,
    });
    const path = join(this.folder, "capture.cs16");
    try {
      writeFileSync(`${path}.part`, digitized(samples, 16));
      renameSync(`${path}.part`, path);
    } catch {
      // The daemon then finds its captures stale, as it would with a real recorder.
    }
  }
}
