/** The proof of a saved trace, for `check --report` and for an upload. */
import { createHash } from "node:crypto";
import { basename } from "node:path";
import { likelyCause } from "../spectrum/cause.js";
import type { CheckedFile, CheckOptions } from "../spectrum/check-file.js";
import { markup } from "./html.js";
import { timeWriter } from "./times.js";
import { proofPage } from "./proof.js";

export interface ProofHeading {
  callSign?: string;
  site?: string;
  timeZone?: string;
  madeMs: number;
}

export function fileProof(
  bytes: Uint8Array,
  options: CheckOptions,
  checked: CheckedFile,
  heading: ProofHeading,
): string {
  const { trace, assessment, format, channel, channelChosen } = checked;
  const { callSign, site, timeZone, madeMs } = heading;
  const name = basename(options.name);
  const hash = createHash("sha256").update(bytes).digest("hex");
  return proofPage({
    subject: `${callSign ? `${callSign}, channel` : "Channel"} ${channel}, ${name}`,
    made: timeWriter(timeZone)(madeMs),
    trace,
    assessment,
    responses: options,
    callSign,
    site,
    station: [["Output power"]],
    origin: [
      ["Trace file", `${name} (${format}${options.trace === undefined ? "" : `, trace ${options.trace}`})`],
      ["SHA-256", markup`<span class="small">${hash.slice(0, 32)}<wbr>${hash.slice(32)}</span>`],
      // A file's own date is that of its last copying.
      ["Measured on"],
    ],
    stated: { rbw: options.rbwHz !== undefined, detector: Boolean(options.detector), unit: Boolean(options.unit) },
    likelyCause: likelyCause(trace, assessment, options)?.message,
    notes: channelChosen ? [`Channel ${channel} was taken from the trace. Check that it is the licensed one.`] : [],
  });
}
