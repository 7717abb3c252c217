import type { Findings } from "../iq/figures.js";
import { qualityFacts } from "../iq/wording.js";
import { table } from "./table.js";

export function qualityText({ quality, noQuality }: Findings): string {
  if (!quality) return `Signal quality: no SNR. ${noQuality ?? ""}`;
  return `Signal quality: ${quality.finding}\n\n${table(qualityFacts(quality))}`;
}
