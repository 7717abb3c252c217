/** The proof of a watched transmitter's latest sweep. */
import { formatDuration, formatValue } from "../base/format.js";
import { labelOf } from "../base/labels.js";
import { rowsOf } from "../measurements/declared.js";
import type { Measurements } from "../measurements/measurements.js";
import { quality } from "../measurements/quality/index.js";
import { causeOf } from "../monitor/cause.js";
import type { Sweep } from "../monitor/sample.js";
import type { Services } from "../monitor/services.js";
import type { Row } from "../monitor/status-schema.js";
import type { Transmitter } from "../monitor/transmitter.js";
import { likelyCause } from "../spectrum/cause.js";
import type { LiveProof } from "./contract.js";
import type { Fact } from "./html.js";
import { type Proof, proofPage } from "./proof.js";
import { timeWriter } from "./times.js";

const METERED = ["forward_power", "reflected_power", "vswr"];
const BOUNDS = { good: "", below: "under ", above: "over " };

function powerFacts(transmitter: Transmitter, nowMs: number): Fact[] {
  const { licensedPowerW } = transmitter.config;
  const metered = METERED.flatMap((name): Fact[] => {
    const label = labelOf(name);
    const sample = transmitter.fresh(name, nowMs);
    if (sample && sample.quality !== "unknown") {
      return [[label, BOUNDS[sample.quality] + formatValue(Number(sample.value.toPrecision(3)), sample.unit)]];
    }
    return name === "forward_power" ? [[label]] : [];
  });
  return licensedPowerW ? [["Licensed output", formatValue(licensedPowerW, "W")], ...metered] : metered;
}

/** Stale ones are left out. */
function otherSweeps(rows: readonly Row[], timeText: (wallMs: number) => string): Proof["otherSweeps"] {
  return rows.flatMap(({ time, stale, message, tone }) =>
    time && !stale ? { text: `${message} Swept ${timeText(Date.parse(time))}.`, failed: tone === "critical" } : [],
  );
}

export interface ProofSources extends Pick<Services, "config" | "clock" | "alarms"> {
  measurements: Pick<Measurements, "statusOf" | "running">;
  /** Present where the site is simulated. */
  demo?: object;
}

/** The caller makes sure that the sweep is fresh. */
export function liveProof(
  { config: { site }, clock, alarms, measurements, demo }: ProofSources,
  transmitter: Transmitter,
  sweep: Sweep,
): LiveProof {
  const { id, config } = transmitter;
  const { trace, assessment, stamp } = sweep;
  const time = timeWriter(site.timezone);
  const nowMs = clock.monoMs();
  const responses = config.analyzer?.settings ?? {};
  const cause = assessment.verdict === "fail" ? causeOf(transmitter, sweep) : likelyCause(trace, assessment, responses);
  const standing = alarms.views(id).filter(({ active }) => active);
  const capture = measurements.running(quality).latestOf(transmitter);
  const html = proofPage({
    subject: `${config.callSign ?? id}, channel ${config.channel}, ${time(stamp.wallMs)}`,
    made: time(clock.wallMs()),
    simulated: demo !== undefined,
    trace,
    assessment,
    responses,
    secondResponse: config.analyzer?.settings.beforeFilter?.response,
    callSign: config.callSign,
    site: site.name ?? site.id,
    station: powerFacts(transmitter, nowMs),
    origin: [
      // A file may have been saved long before it was dropped in the folder.
      ...(stamp.device.passive ? [["Trace received", time(stamp.wallMs)] as const] : []),
      stamp.device.passive ? ["Measured on"] : ["Measured on", time(stamp.wallMs)],
      ["Age of the trace", formatDuration(nowMs - stamp.monoMs)],
      ["Source", stamp.device.passive ? "A file in the watched folder" : "The site's live analyzer"],
      ["Alarms standing", standing.map(({ alarm, severity }) => `${alarm} (${severity})`).join(", ") || "None"],
    ],
    likelyCause: cause?.message,
    notes: [],
    quality:
      capture?.stale === false
        ? { findings: capture, origin: [["Captured", time(Date.parse(capture.time))]] }
        : undefined,
    otherSweeps: otherSweeps(rowsOf(measurements.statusOf(transmitter)), time),
  });
  const at = time(stamp.wallMs).slice(0, 19).replaceAll(":", "").replace(" ", "-");
  return { verdict: assessment.verdict, fileName: `${site.id}-${id}-proof-${at}.html`, html };
}
