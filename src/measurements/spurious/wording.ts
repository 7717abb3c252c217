/** A spurious sweep in words. What is wrong, and how badly, comes first. */
import type { Span } from "../../../drivers/sweeps.js";
import { channelsText, figure, formatDb, formatHz, listOf } from "../../base/format.js";
import { lowerEdgeHz } from "../../rules/channels.js";
import { type Mask, MASK_RULE } from "../../rules/masks.js";
import { spanText } from "../../spectrum/advice.js";
import { outsideHz } from "../../spectrum/bands.js";
import type { Emission, SpuriousStatus } from "./status.js";

type Figures = Pick<Emission, "frequencyHz" | "attenuationDb" | "limitDb">;

export const spansText = (spans: readonly Span[]): string => listOf(spans.map(spanText));

export function overText({ frequencyHz, attenuationDb, limitDb }: Figures, channel: number, mask: Mask): string {
  const away = `${figure(outsideHz(channel, frequencyHz) / 1e6)} MHz ${frequencyHz < lowerEdgeHz(channel) ? "below" : "above"}`;
  return (
    `A stray signal at ${formatHz(frequencyHz)} is ${formatDb(limitDb - attenuationDb)} over the ${mask} mask, ` +
    `${away} the channel: ${formatDb(attenuationDb)} down where ${MASK_RULE} needs ${formatDb(limitDb)}.`
  );
}

export const readingText = ({ frequencyHz, attenuationDb, limitDb }: Figures): string =>
  `A signal at ${formatHz(frequencyHz)} reads ${formatDb(attenuationDb)} down, against a limit of ${formatDb(limitDb)}.`;

/** `problems` are sentences on what could not be judged. */
export function summaryOf(result: Omit<SpuriousStatus, "message">, problems: readonly string[]): string {
  const { state, covered, limitDb, seenDb, emissions, otherStations } = result;
  const said = (wanted: Emission["state"]): string[] =>
    emissions.filter((each) => each.state === wanted).map(({ message }) => message);
  const range = `from ${spansText(covered)}`;
  const opening = {
    fail: [...said("fail"), `Swept ${range}.`],
    unresolved: ["Stray signals cannot be ruled out."],
    pass: [`No stray signal is over the limit of ${formatDb(limitDb)} down, ${range}.`],
    floor: [
      `No stray signal is shown to be over the limit of ${formatDb(limitDb)} down, ${range}.`,
      `The analyzer sees ${formatDb(seenDb ?? NaN)} down.`,
    ],
  }[state];
  const others = otherStations.length
    ? [`Not judged: other stations on ${channelsText(otherStations)}, and their skirts.`]
    : [];
  return [...opening, ...problems, ...said("unresolved"), ...said("hidden"), ...others, ...said("foreign")].join(" ");
}
