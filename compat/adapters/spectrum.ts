import { fromDb } from "../../src/base/decibels.js";
import { formatDb } from "../../src/base/format.js";
import { isPlainlyOver, type Level, type Origin, originOf } from "../../src/monitor/sweep/origin.js";
import type { Mask } from "../../src/rules/masks.js";
import { placeOf } from "../../src/spectrum/advice.js";
import type { Assessment, Band } from "../../src/spectrum/assessment.js";
import { antennaDoubt } from "../../src/spectrum/antenna.js";
import type { Scene } from "../../src/spectrum/channel-shape.js";
import { findStations, type FoundStations } from "../../src/spectrum/stations.js";
import { judgeWindows, worstOf } from "../../src/spectrum/bands.js";
import { caveatText } from "../../src/spectrum/caveats.js";
import * as measuring from "../../src/spectrum/measure.js";

export const UNCHECKED = caveatText({ code: "unchecked" });
export const UNREFINED = caveatText({ code: "unrefined" });

export const unconfirmed = ({ warnings }: Assessment): string =>
  [UNREFINED, UNCHECKED].map((text) => (warnings.includes(text) ? ` ${text}` : "")).join("");

export const splitSpur = (window: Pick<Band, "centreHz" | "offsetMhz" | "marginDb">, mask: Mask): string =>
  `A 500 kHz window centred on the boundary at ${placeOf(window)} is ${formatDb(-window.marginDb)} over the ` +
  `${mask} mask, though the bands on either side pass. A spur there is split between them: look at it with a narrow span.`;

export function splitSpurWarnings(bands: readonly Band[], measured: measuring.Measurement, mask: Mask): string[] {
  const windows = judgeWindows(bands, { measured, mask, neighbours: [], excluded: [], doubtOfAll: undefined });
  const worst = worstOf(windows, ({ state }) => state === "fail");
  return worst ? [splitSpur(worst, mask)] : [];
}

export function compare(
  failed: Assessment,
  before: Assessment,
  after: Assessment,
  addedDb: number,
): { origins: Origin[]; proven: boolean } {
  const levelIn = ({ bands }: Assessment, offsetMhz: number): Level => {
    const { attenuationDb = NaN, floorDb = NaN } = bands.find((band) => band.offsetMhz === offsetMhz) ?? {};
    return { power: fromDb(-attenuationDb), noise: fromDb(-floorDb) };
  };
  let proven = false;
  const failing = failed.bands.filter(({ state }) => state === "fail");
  const origins = failing.map(({ offsetMhz, limitDb }): Origin => {
    const origin = originOf(levelIn(before, offsetMhz), levelIn(after, offsetMhz), addedDb);
    proven ||= origin === "transmitter" && isPlainlyOver(levelIn(after, offsetMhz), fromDb(-limitDb));
    return origin === "residual" ? "analyzer" : origin;
  });
  return { origins, proven };
}

export function doubtAllButShoulders(bands: readonly Band[], measured: measuring.Measurement, channel: number): void {
  const doubted = bands.map(antennaDoubt(bands, measured, channel));
  bands.forEach((band, k) => Object.assign(band, doubted[k]));
}

export function surveyBetween(scene: Scene, channel: number, rbwHz: number): FoundStations | undefined {
  const found = findStations({ ...scene, rbwHz });
  return found.stations.some((station) => station.channel === channel) ? found : undefined;
}

export const withFaintStations = (scene: Scene, _found: FoundStations, suspects: readonly number[]): FoundStations =>
  findStations(scene, suspects);

export function measure(...args: Parameters<typeof measuring.measure>): measuring.Measurement & { notes: string[] } {
  const measured = measuring.measure(...args);
  return { ...measured, notes: measured.caveats.map(caveatText) };
}
