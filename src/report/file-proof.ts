/** The proof of a saved trace, for `check --report` and for an upload. */
import { createHash } from "node:crypto";
import { basename } from "node:path";
import { captureFacts } from "../iq/wording.js";
import type { CheckedInput } from "../measurements/quality/checked.js";
import { likelyCause } from "../spectrum/cause.js";
import type { CheckedFile, CheckOptions } from "../spectrum/check-file.js";
import { type Html, markup } from "./html.js";
import { timeWriter } from "./times.js";
import { proofPage } from "./proof.js";

export interface ProofHeading {
  callSign?: string;
  site?: string;
  timeZone?: string;
  madeMs: number;
}

/** From ahead of the mask filter. */
export interface SecondFile {
  checked: CheckedInput;
  options: CheckOptions;
}

function hashOf(bytes: Uint8Array): Html {
  const hash = createHash("sha256").update(bytes).digest("hex");
  return markup`<span class="small">${hash.slice(0, 32)}<wbr>${hash.slice(32)}</span>`;
}

export function fileProof(
  bytes: Uint8Array,
  options: CheckOptions,
  checked: CheckedFile & Pick<CheckedInput, "iq">,
  heading: ProofHeading,
  second?: SecondFile,
): string {
  const { trace, assessment, format, channel, channelChosen, iq } = checked;
  const { callSign, site, timeZone, madeMs } = heading;
  const name = basename(options.name);
  return proofPage({
    subject: `${callSign ? `${callSign}, channel` : "Channel"} ${channel}, ${name}`,
    made: timeWriter(timeZone)(madeMs),
    trace,
    assessment,
    responses: options,
    secondResponse: second?.options.filterResponse,
    callSign,
    site,
    station: [["Output power"]],
    origin: [
      [
        iq ? "Capture file" : "Trace file",
        `${name} (${format}${options.trace === undefined ? "" : `, trace ${options.trace}`})`,
      ],
      [iq ? "SHA-256 of the samples used" : "SHA-256", hashOf(bytes)],
      ...(second
        ? ([
            ["Ahead of the filter", `${basename(second.options.name)} (${second.checked.format})`],
            ["Its SHA-256", hashOf(second.checked.bytes)],
          ] as const)
        : []),
      // A file's own date is that of its last copying.
      ["Measured on"],
    ],
    quality: iq && { findings: iq, origin: captureFacts(iq.capture) },
    stated: iq
      ? {}
      : { rbw: options.rbwHz !== undefined, detector: Boolean(options.detector), unit: Boolean(options.unit) },
    likelyCause: likelyCause(trace, assessment, options)?.message,
    notes: channelChosen ? [`Channel ${channel} was taken from the trace. Check that it is the licensed one.`] : [],
  });
}
