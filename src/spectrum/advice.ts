/** The words of a verdict. Each says what was seen and what to change, and stands alone in an alarm. */
import type { Detector } from "../../drivers/contract.js";
import type { Span } from "../../drivers/sweeps.js";
import { channelsText, figure, formatDb, formatHz } from "../base/format.js";
import { holds, lowerEdgeHz, upperEdgeHz } from "../rules/channels.js";
import { type Mask, MASK_RULE } from "../rules/masks.js";
import type { Assessment, Band, Doubt, Reason } from "./assessment.js";

export const ESTIMATE =
  "This is an estimate: the filter's response was added to a sample taken ahead of it, so filter drift is not seen.";
export const SMALL_CHANNEL_GAP = "A few points inside the channel are missing; its power was taken from the rest.";
export const BOTH_EXCLUDED: Reason = {
  code: "both-excluded",
  message:
    "Both adjacent channels are excluded, so neither shoulder was judged. Sample this transmitter ahead of the combiner.",
};

const countOf = (bands: readonly Band[]): string => `${bands.length} band${bands.length === 1 ? "" : "s"}`;
const fullSpan = (channel: number): string =>
  spanText({ startHz: lowerEdgeHz(channel) - 6e6, stopHz: upperEdgeHz(channel) + 6e6 });

export const spanText = ({ startHz, stopHz }: Span): string => `${formatHz(startHz)} to ${formatHz(stopHz)}`;

export function placeOf(band: Pick<Band, "centreHz" | "offsetMhz">): string {
  const side = band.offsetMhz < 0 ? "below the lower" : "above the upper";
  return `${formatHz(band.centreHz)} (${Math.abs(band.offsetMhz)} MHz ${side} edge)`;
}

export function excluded(list: readonly number[]): string {
  return `Not judged: ${channelsText(list)}, excluded as ${list.length > 1 ? "declared neighbours" : "a declared neighbour"}.`;
}

export function violation(worst: Band, bands: readonly Band[], mask: Mask): Reason {
  const failing = bands.filter((band) => band.state === "fail");
  return {
    code: "violation",
    message:
      `Emissions are ${formatDb(-worst.marginDb)} over the ${mask} mask at ${placeOf(worst)}: ` +
      `${formatDb(worst.attenuationDb)} down where ${MASK_RULE} requires ${formatDb(worst.limitDb)}. ` +
      `${countOf(failing)} ${failing.length === 1 ? "fails" : "fail"}.`,
  };
}

export function noSignal(
  signal: Assessment["signal"],
  channel: number,
  others: readonly number[],
  range: Span,
): Reason {
  const elsewhere = others.length ? ` There is a TV signal on ${channelsText(others)}.` : "";
  if (signal === "unknown") {
    const message =
      `The trace (${spanText(range)}) does not show channel ${channel} whole ` +
      `and in enough detail.${elsewhere} Check the channel, or sweep ${fullSpan(channel)}.`;
    return { code: "not-covered", message };
  }
  const message =
    signal === "distorted"
      ? `Channel ${channel} holds power, but not the flat top of a TV signal.${elsewhere} ` +
        "Check the modulator, the filter's tuning and the analyzer's frequency."
      : `Channel ${channel} holds no TV signal.${elsewhere} ` +
        "Check the channel number, the transmitter and the sample cable.";
  return { code: "no-signal", message };
}

export interface DoubtContext {
  floorKnown: boolean;
  attenuationDb?: number;
  rbwHz: number;
  detector: Detector | null;
  others: readonly number[];
  tuningErrorHz: number;
}

export function doubt(code: Doubt, bands: readonly Band[], context: DoubtContext): Reason {
  return { code, message: doubtMessage(code, bands, context) };
}

function hides(bands: readonly Band[], verb = "hides"): string {
  const nearestMhz = bands.reduce((least, band) => Math.min(least, Math.abs(band.offsetMhz) - 0.25), Infinity);
  const shortDb = bands.reduce((most, band) => Math.max(most, -band.marginDb), 0);
  return `${verb} the limit in ${countOf(bands)}, from ${figure(nearestMhz)} MHz off the edge outward, by up to ${formatDb(shortDb)}`;
}

/** The start of a list of cures for noise. Nothing, where the attenuation is known to be off. */
export function lessAttenuationOr(attenuationDb: number | undefined, joiner = ", "): string {
  return attenuationDb !== undefined && attenuationDb <= 0 ? "" : `less attenuation${joiner}`;
}

export function tooNear(bands: readonly Band[]): string {
  return (
    `An estimate is too near the limit to call in ${countOf(bands)}${bands[0] ? `, first at ${placeOf(bands[0])}` : ""}. ` +
    "Lower the emission there, or measure it after the filter with a better analyzer or a notch."
  );
}

function doubtMessage(code: Doubt, bands: readonly Band[], context: DoubtContext): string {
  const count = countOf(bands);
  switch (code) {
    case "floor": {
      const floor = context.floorKnown ? "The analyzer's noise floor" : "What looks like the analyzer's noise floor";
      return (
        `${floor} ${hides(bands)}. ` +
        `Use ${lessAttenuationOr(context.attenuationDb)}a stronger sample or a notch filter, or sample ahead of the mask filter.`
      );
    }
    case "phase-noise":
      return (
        `The analyzer's own phase noise ${hides(bands, "may hide")}. No level or attenuation changes that. ` +
        "Use a notch filter, or sample ahead of the mask filter."
      );
    case "distortion":
      return `The analyzer's own distortion ${hides(bands, "may hide")}. Add 5 dB of attenuation, or a pad.`;
    case "estimate":
      return tooNear(bands);
    case "wide-rbw":
      return `An RBW of ${formatHz(context.rbwHz)} smears a channel into ${count} next to it. Use 10 to 30 kHz.`;
    case "overload":
      return "The analyzer was overloaded and may have made the emissions itself. Add attenuation and sweep again.";
    case "detector":
      return `The ${context.detector ?? "unknown"} detector does not read average power. Use the RMS detector with a clear-write trace.`;
    case "station": {
      const occupied = context.others.filter((other) => bands.some((band) => holds(other, band.centreHz)));
      return (
        `Another TV station on ${channelsText(occupied)} covers ${count}. Sample at the transmitter's own output, ` +
        "or declare the neighbour (--exclude-channel, or excludeChannels in the config). If nothing else reaches the " +
        "sample, this transmitter is repeating it: say so with --sole-signal, or soleSignal in the config."
      );
    }
    case "skirt":
      return `The legal skirt of the station on ${channelsText(context.others)} could explain the miss in ${count}. Sample at the transmitter's own output.`;
    case "antenna":
      return (
        `The trace looks like a scan from an antenna, so other signals or multipath could explain the miss in ${count}. ` +
        "Sample at the transmitter's own output, or declare the stations that share it (--exclude-channel, or " +
        "excludeChannels in the config)."
      );
    case "tuning":
      return (
        `The stations in the trace all sit about ${formatHz(Math.abs(context.tuningErrorHz))} too ` +
        `${context.tuningErrorHz > 0 ? "high" : "low"}, so the receiver's frequency scale is off and no miss can be ` +
        "laid on this transmitter. Correct the scale, and sample at the transmitter's own output."
      );
    case "gap":
      return `Points are missing ${bands[0] ? `in ${count}, first at ${placeOf(bands[0])}` : "inside the channel"}. Sweep again.`;
    case "response":
      return `The response file does not cover ${count}. Measure the response across the whole sweep, or narrow the sweep.`;
  }
}

export function narrowSpan(below: number, above: number, channel: number): Reason {
  return {
    code: "narrow-span",
    message: `The span covers ${below} bands below the channel and ${above} above; a pass needs twelve a side. Sweep ${fullSpan(channel)} or wider.`,
  };
}

export function coarseFilter(stepHz: number): string {
  return `The filter response has points ${formatHz(stepHz)} apart, too few to follow a filter's edge. Measure it in steps of 100 kHz or less.`;
}

export function rbwUnknown(stepHz: number): Reason {
  return {
    code: "rbw-unknown",
    message: `The RBW is not known, so the point spacing (${formatHz(stepHz)}) stood in for it. Give it with --rbw, such as --rbw 30kHz.`,
  };
}

export function sparse(stepHz: number, rbwHz: number): Reason {
  return {
    code: "sparse",
    message: `The points are ${formatHz(stepHz)} apart, more than the RBW of ${formatHz(rbwHz)}, so a spur could lie between them. Use more points or a narrower span.`,
  };
}

export const RESIDUAL =
  "The analyzer makes the excess itself: it rises against the channel with more attenuation, so it is a spur inside " +
  "the instrument. Use a stronger sample, or another analyzer.";

export function ownDistortion(attenuationDb: number | undefined): string {
  const seen = "The analyzer makes the excess emissions itself: they fall against the channel with more attenuation.";
  return `${seen} ${moreAttenuation(attenuationDb)}`;
}

export function moreAttenuation(attenuationDb = 5): string {
  return `Set analyzer.attenuation to ${attenuationDb} dB or more, or add a pad.`;
}
