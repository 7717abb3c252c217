/** A receiver as a meter. The core then gives its figures a schedule, staleness, limits and history. */
import type { Receiver } from "../../../drivers/capture/contract.js";
import type { Meter, Reading } from "../../../drivers/contract.js";
import type { DriverContext } from "../../../drivers/driver.js";
import { type Quality, WEAKEST_ECHO_DB } from "../../iq/figures.js";
import { CHANNEL_WIDTH_HZ, lowerEdgeHz } from "../../rules/channels.js";
import type { Measured } from "./worker.js";

/** `noisy` ones mean nothing while the receiver spoils the signal. */
const FIGURES: Record<string, { unit: string; noisy?: boolean; of(quality: Quality): number | undefined }> = {
  equalized_snr: { unit: "dB", noisy: true, of: (quality) => quality.equalizedSnrDb },
  unequalized_snr: { unit: "dB", noisy: true, of: (quality) => quality.snrDb },
  evm: { unit: "%", noisy: true, of: (quality) => quality.evmPercent },
  pilot_offset: { unit: "Hz", of: (quality) => quality.pilotOffsetHz },
  pilot_level: { unit: "dB", of: (quality) => quality.pilotLevelDb },
  strongest_echo: { unit: "dB", of: (quality) => quality.echoes[0]?.levelDb },
};
const LEVEL = "receiver_level";

export const SIGNAL_READINGS = Object.keys(FIGURES);
export const READINGS = [...SIGNAL_READINGS, LEVEL];

const hundredths = (value: number): number => Math.round(100 * value) / 100 || 0;

function readingsOf({ quality, noQuality, levelDbfs }: Measured): Reading[] {
  const figures = Object.entries(FIGURES).map(([name, figure]): Reading => {
    const { unit, noisy } = figure;
    if (!quality || (noisy && quality.pointsTo === "receiver")) {
      return { name, unit, quality: "unknown", value: null, text: quality?.finding ?? noQuality ?? undefined };
    }
    const value = figure.of(quality);
    if (value === undefined) return { name, unit, quality: "below", value: WEAKEST_ECHO_DB };
    const advice = name.startsWith("pilot") ? undefined : quality.finding;
    return { name, unit, quality: "good", value: hundredths(value), advice };
  });
  return [...figures, { name: LEVEL, unit: "dBFS", quality: "good", value: hundredths(levelDbfs) }];
}

export class QualityMeter implements Meter {
  latest: Measured | undefined;

  constructor(
    private readonly receiver: Receiver,
    private readonly options: { channel: number; velocityFactor: number },
    private readonly context: DriverContext,
  ) {}

  async read(): Promise<Reading[]> {
    const recording = await this.receiver.record(lowerEdgeHz(this.options.channel) + CHANNEL_WIDTH_HZ / 2);
    const { measureApart } = await import("./apart.js");
    this.latest = await measureApart({ ...recording, ...this.options }, this.context);
    return readingsOf(this.latest);
  }
}
