/** Sweeps the second and third harmonics, and judges them against the mask's far limit. */
import type { AlarmKind } from "../../alarms/kinds.js";
import { type AlarmRecord, type Condition, UNKNOWN } from "../../alarms/types.js";
import { messageOf } from "../../base/errors.js";
import { formatDb, formatHz } from "../../base/format.js";
import type { Sweep } from "../../monitor/sample.js";
import type { Sweeper } from "../../monitor/sweeper.js";
import { GPS_BANDS, GPS_FILTER_DB, GPS_RULE, needsGpsFilter } from "../../rules/gps.js";
import { MASK_RULE, maskLimitDb } from "../../rules/masks.js";
import { type Harmonic, harmonicSpan, levelOverFloorDb, measureHarmonic } from "../../spectrum/harmonics.js";
import { spoilerOf } from "../../spectrum/reasons.js";
import type { ValuesOf } from "../contract.js";
import type { Subject } from "../periodic-sweep.js";
import { gainKey, type HarmonicsConfig, type keys } from "./config.js";
import type { GpsLevel, GpsStatus, HarmonicStatus } from "./status.js";

export const VIOLATION: AlarmKind = { name: "harmonic_violation", label: "Harmonic violation", category: "emission" };
export const UNVERIFIED: AlarmKind = {
  name: "harmonic_unverified",
  label: "Harmonic unverified",
  category: "unverified",
};

/** How much better a once failing harmonic must read, where it has sunk into the analyzer's floor. */
const RECOVERY_DB = 1;
const ORIGINS = {
  analyzer:
    "The analyzer makes at least some of it: it falls with more attenuation. " +
    "Raise analyzer.attenuation, or sample through a high-pass filter.",
  residual: "The analyzer makes it: it rises with more attenuation.",
  unsure: "More attenuation did not show whether the analyzer makes it. Add a 6 dB pad and compare.",
};

export interface SweptHarmonic {
  status: HarmonicStatus;
  gps: GpsLevel[];
}

function gpsLevels({ bands, corrected }: Harmonic, isDoubted: boolean): GpsLevel[] {
  return GPS_BANDS.flatMap(({ name, startHz, stopHz }) => {
    const within = bands.filter(({ centreHz }) => centreHz > startHz && centreHz < stopHz);
    const [worst] = within.sort((a, b) => a.attenuationDb - b.attenuationDb);
    if (!worst) return [];
    return { band: name, attenuationDb: worst.attenuationDb, isLowerBound: worst.nearFloor || isDoubted, corrected };
  });
}

async function sweepHarmonic(
  sweeper: Sweeper,
  { assessment }: Sweep,
  order: 2 | 3,
  config: HarmonicsConfig,
): Promise<SweptHarmonic> {
  const { channel, mask, channelPowerDb, estimate } = assessment;
  const { sampleResponse, filterResponse } = sweeper.options.analyzer.settings;
  const limitDb = maskLimitDb(mask, Infinity);
  const name = `The ${order === 2 ? "2nd" : "3rd"} harmonic`;
  const unswept = (why: string): SweptHarmonic => {
    const message = `${name} was not measured. ${why}`;
    return {
      status: { order, state: "unresolved", frequencyHz: null, attenuationDb: null, limitDb, message },
      gps: [],
    };
  };
  const doubt = spoilerOf(assessment, "results");
  if (doubt || channelPowerDb === null) return unswept(doubt?.message ?? "The channel's power is not known.");

  try {
    const span = harmonicSpan(channel, order);
    const trace = await sweeper.measure(span);
    const paths = { sampleResponse, filterResponse, relativeGainDb: config[gainKey(order)] };
    const harmonic = measureHarmonic(trace, { channel, order, channelPowerDb, ...paths });
    if (typeof harmonic === "string") return unswept(harmonic);
    const { centreHz, attenuationDb, nearFloor, floorShareDb } = harmonic.worst;
    const level = `${formatDb(attenuationDb)} down at ${formatHz(centreHz)}`;
    const needed = `${MASK_RULE} needs ${formatDb(limitDb)}${estimate ? " (an estimate, from ahead of the filter)" : ""}`;
    const found = (state: HarmonicStatus["state"], words: string): SweptHarmonic => ({
      status: { order, state, frequencyHz: centreHz, attenuationDb, limitDb, message: `${name} ${words}` },
      gps: gpsLevels(harmonic, state === "unresolved" && harmonic.corrected),
    });
    if (!harmonic.corrected) {
      const fix = filterResponse
        ? "responses that reach it"
        : `harmonics.${gainKey(order)}, or a response that reaches it`;
      const seen = nearFloor ? "is at the analyzer's floor" : `reads ${level}`;
      return found("unresolved", `${seen}, but the path's gain there is not known. Give ${fix}.`);
    }
    if (nearFloor) return found("floor", `is at the analyzer's floor, at least ${level}; ${needed}.`);
    if (attenuationDb >= limitDb) return found("pass", `is ${level}; ${needed}.`);
    if (attenuationDb + floorShareDb >= limitDb) {
      return found("floor", `is at least ${level}, and the analyzer's floor may be all that misses; ${needed}.`);
    }
    const reading = `reads ${level}, where ${needed}.`;
    if (harmonic.isForeign) return found("unresolved", `${reading} Its shape suggests another signal.`);
    const origin = await sweeper.originOf(trace, span, (each) => levelOverFloorDb(each, centreHz));
    if (origin !== "transmitter") return found("unresolved", `${reading} ${ORIGINS[origin]}`);
    return found("fail", `is over the ${mask} mask by ${formatDb(limitDb - attenuationDb)}: ${level} where ${needed}.`);
  } catch (error) {
    return unswept(messageOf(error));
  }
}

const said = (orders: readonly HarmonicStatus[]): string => orders.map(({ message }) => message).join(" ");

function violation(orders: readonly HarmonicStatus[], raised: Readonly<AlarmRecord> | undefined): Condition {
  const failing = orders.filter(({ state }) => state === "fail");
  const earlier = raised?.memo ?? {};
  const hasRecovered = ({ order, state, attenuationDb }: HarmonicStatus): boolean =>
    state === "pass" || (state === "floor" && Number(attenuationDb) >= Number(earlier[order]) + RECOVERY_DB);
  const standing = orders.filter((each) => each.state === "fail" || (each.order in earlier && !hasRecovered(each)));
  if (!failing.length) return standing.length ? UNKNOWN : { state: "normal", message: () => said(orders) };
  const memo = Object.fromEntries(
    standing.map(({ order, state, attenuationDb }) => [
      order,
      Number(state === "fail" ? attenuationDb : earlier[order]),
    ]),
  );
  const message = (): string => `${said(failing)} Check the low-pass filter.`;
  return { state: "active", severity: "critical", memo, causes: Object.keys(memo), message };
}

function unverified(orders: readonly HarmonicStatus[]): Condition {
  const unresolved = orders.filter(({ state }) => state === "unresolved");
  if (!unresolved.length) return { state: "normal", message: () => said(orders) };
  const causes = unresolved.map(({ order }) => String(order));
  return { state: "active", severity: "warning", causes, message: () => said(unresolved) };
}

export function harmonicsSubject(
  sweeper: Sweeper,
  config: HarmonicsConfig,
  activeAlarm: (alarm: string) => Readonly<AlarmRecord> | undefined,
): Subject<SweptHarmonic[]> {
  return {
    everyMs: config.every,
    alarms: [VIOLATION.name, UNVERIFIED.name],
    async take(reference) {
      const swept = [];
      for (const order of config.orders) swept.push(await sweepHarmonic(sweeper, reference, order, config));
      return swept;
    },
    condition(alarm, swept) {
      const orders = swept.map(({ status }) => status);
      return alarm === VIOLATION.name ? violation(orders, activeAlarm(alarm)) : unverified(orders);
    },
  };
}

export function gpsStatus(
  { channel, gpsFilter }: { channel: number } & Pick<ValuesOf<typeof keys>, "gpsFilter">,
  levels: GpsLevel[],
): GpsStatus | null {
  if (!needsGpsFilter(channel)) return null;
  const given = gpsFilter ? `yours is rated at ${gpsFilter.rating} dB` : "give yours as gpsFilter.rating";
  const seen = levels.map(
    ({ band, attenuationDb, isLowerBound, corrected }) =>
      ` In ${band} the level is ${isLowerBound ? "at least " : ""}${formatDb(attenuationDb)} down${corrected ? "" : ", uncorrected"}.`,
  );
  return {
    filterRatingDb: gpsFilter?.rating ?? null,
    filterDescription: gpsFilter?.description ?? null,
    requiredRatingDb: GPS_FILTER_DB,
    levels,
    message:
      `On channel ${channel}, ${GPS_RULE} asks for a filter rated at ${GPS_FILTER_DB} dB in the GPS bands; ${given}. ` +
      `That is a rating, not an emission limit.${seen.join("")}`,
  };
}
