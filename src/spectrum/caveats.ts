/** An assessment's caveats and warnings: the one place where codes become words. */
import { formatHz } from "../base/format.js";
import * as advice from "./advice.js";
import type { Assessment, Caveat, ReasonCode } from "./assessment.js";
import { twoSamples } from "./two-samples/words.js";

export function caveatText(caveat: Caveat): string {
  switch (caveat.code) {
    case "estimate":
      return advice.ESTIMATE;
    case "two-samples":
      return twoSamples(caveat);
    case "channel-gap":
      return advice.SMALL_CHANNEL_GAP;
    case "excluded":
      return advice.excluded(caveat.channels);
    case "coarse-filter":
      return advice.coarseFilter(caveat.stepHz);
    case "unchecked":
      return "The analyzer could not repeat this with more attenuation. To rule out its own distortion, add a 6 dB pad and compare.";
    case "unrefined":
      return "At this RBW the first band can read up to 0.8 dB high, and no finer sweep could be had.";
    case "refined":
      return `The channel and the first bands were swept again at ${formatHz(caveat.rbwHz)}, to settle a narrow miss.`;
    case "own-distortion":
      return `The analyzer adds distortion of its own. ${advice.moreAttenuation(caveat.attenuationDb)}`;
    default:
      return caveat.message;
  }
}

export function warningsOf({ reasons, caveats }: Pick<Assessment, "reasons" | "caveats">): string[] {
  return [...reasons.map(({ message }) => message), ...caveats.map(caveatText)];
}

/** A copy with these changes, whose warnings follow from them. */
export function amended(assessment: Assessment, changes: Partial<Omit<Assessment, "warnings">>): Assessment {
  const next = { ...assessment, ...changes };
  return { ...next, warnings: warningsOf(next) };
}

/** A copy with advice that fits the caller in place of some reasons' general words. */
export function reworded(assessment: Assessment, messages: Partial<Record<ReasonCode, string>>): Assessment {
  const reasons = assessment.reasons.map(({ code, message }) => ({ code, message: messages[code] ?? message }));
  return amended(assessment, { reasons });
}

/** The checks on a failing sweep that the instrument could not make, each after a space. Whoever is paged should know. */
export function unconfirmed({ caveats }: Assessment): string {
  const open = caveats.filter(({ code }) => code === "unrefined" || code === "unchecked");
  return open.map((caveat) => ` ${caveatText(caveat)}`).join("");
}
