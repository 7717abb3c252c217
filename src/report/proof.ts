/** The proof of performance: one judged trace, with all that a reader needs to weigh it. */
import type { Trace } from "../../drivers/contract.js";
import { formatDb, formatHz, listOf, withMinus } from "../base/format.js";
import type { Findings } from "../iq/figures.js";
import { lowerEdgeHz, upperEdgeHz } from "../rules/channels.js";
import { MASK_BANDWIDTH_HZ, MASK_RULE } from "../rules/masks.js";
import type { Assessment } from "../spectrum/assessment.js";
import { plotOf, type Responses } from "../spectrum/plot.js";
import { gainsAt, type Response } from "../spectrum/response.js";
import { bandTables } from "./bands.js";
import { type Fact, facts, type Html, list, markup, section } from "./html.js";
import { page, type Sheet, signature } from "./page.js";
import { qualitySection } from "./quality.js";
import { spectrumChart, spectrumKey } from "./spectrum-chart.js";
import { finding, headline, leastMargin, qualifications } from "./verdict.js";

export interface Proof extends Omit<Sheet, "title"> {
  trace: Trace;
  assessment: Assessment;
  responses: Responses;
  /** The filter's, where a second sample was taken ahead of it. */
  secondResponse?: Response;
  callSign: string | undefined;
  site: string | undefined;
  /** More about the station, such as its power. */
  station: Fact[];
  /** When the trace was taken, and where it came from. */
  origin: Fact[];
  /** Settings that the user stated, and the instrument did not. */
  stated?: { rbw?: boolean; detector?: boolean; unit?: boolean };
  likelyCause: string | undefined;
  /** Findings beyond the assessment's own. */
  notes: string[];
  /** Of harmonics and the pilot, which are swept apart from this trace. A failure is also set beside the verdict. */
  otherSweeps?: { text: string; failed: boolean }[];
  /** From a capture, with when it was taken or how. */
  quality?: { findings: Findings; origin: Fact[] };
}

const UNSTATED = "Not stated";
const METHOD =
  `The trace's points are summed as power, each weighted by its spacing over the noise bandwidth, across the
6 MHz channel and across adjoining 500 kHz bands that run outward from each channel edge. Each band's attenuation below
the channel's power is compared with the mask at the band's centre, and so is a 500 kHz window centred on any narrow
emission. A band that misses its limit fails, unless the
analyzer or another station may be the cause: it is then unresolved, and the verdict cannot be a pass. A pass needs twelve
bands on each side.`.replaceAll("\n", " ");

const level = (db: number, unit: string | null): string => `${withMinus(db.toFixed(1))} ${unit ?? "dB"}`;

function stationFacts({ assessment: { channel, mask }, callSign, site, station }: Proof): Html {
  return facts([
    ["Call sign", callSign],
    ["Site", site],
    ["Channel", `${channel}, ${formatHz(lowerEdgeHz(channel))} to ${formatHz(upperEdgeHz(channel))}`],
    ["Emission mask", `${mask}, ${MASK_RULE}`],
    ...station,
  ]);
}

function measurementFacts({ assessment: { signal, channelPowerDbm }, origin }: Proof): Html {
  const power = channelPowerDbm === null ? "Not known" : `${level(channelPowerDbm, "dBm")} in the sample`;
  return facts([...origin, signal === "present" && ["Channel power", power], ["Sample point"]]);
}

function instrumentFacts({ trace, stated = {} }: Proof): Html {
  const { frequencyHz, rbwHz, attenuationDb, noiseBandwidthHz, overloaded, sweeps, revisits } = trace;
  const more = revisits?.length ? ", and of more where in doubt" : "";
  const setting = (text: string | null, byUser = false): string =>
    text === null ? UNSTATED : text + (byUser ? " (stated by the user)" : "");
  return facts([
    ["Instrument", trace.instrument?.replace(/,(?! )/g, ", ")],
    ["Span", `${formatHz(frequencyHz[0] ?? NaN)} to ${formatHz(frequencyHz.at(-1) ?? NaN)}`],
    ["Points", `${frequencyHz.length}${sweeps && sweeps > 1 ? `, the power mean of ${sweeps} sweeps${more}` : ""}`],
    ["RBW", setting(rbwHz === null ? null : formatHz(rbwHz), stated.rbw)],
    noiseBandwidthHz !== undefined && ["Noise bandwidth", formatHz(noiseBandwidthHz)],
    ["Detector", setting(trace.detector, stated.detector)],
    ["Level unit", setting(trace.unit, stated.unit)],
    ["Input attenuation", attenuationDb === undefined ? UNSTATED : `${attenuationDb} dB`],
    overloaded === true && ["Overload", "The input was overloaded"],
    ["Serial number"],
    ["Last calibrated"],
  ]);
}

function responseText(response: Response, { channel, bands }: Assessment): string {
  const [centreDb = NaN] = gainsAt(response, Float64Array.of((lowerEdgeHz(channel) + upperEdgeHz(channel)) / 2));
  const atCentre = `${level(centreDb, "dB")} at the channel's centre`;
  const centresHz = Float64Array.from(bands, (band) => band.centreHz);
  const gainsDb = gainsAt(response, centresHz).sort();
  const [lowDb, highDb] = [gainsDb[0], gainsDb.at(-1)];
  if (lowDb === undefined || highDb === undefined) return atCentre;
  return `${atCentre}, and ${level(lowDb, "dB")} to ${level(highDb, "dB")} across the bands`;
}

function correctionFacts({ assessment, trace, responses, secondResponse }: Proof): Html {
  const { sampleResponse, filterResponse = secondResponse } = responses;
  const putIn = secondResponse ? "Put into the second sample" : "Put in";
  const { floor, excludedChannels, otherStations } = assessment;
  const floorText = (levelDb: number, known: boolean): string =>
    known
      ? `${level(levelDb, trace.unit)} a point, subtracted from the bands 3 dB or more above it`
      : `Not known, so none was subtracted. The quietest band, ${level(levelDb, trace.unit)} a point, stands in for it`;
  const others = otherStations.map(
    ({ channel, relativeDb }) =>
      `channel ${channel}${relativeDb === null ? "" : ` (${withMinus(formatDb(relativeDb))})`}`,
  );
  return facts([
    ["Noise floor", floor ? floorText(floor.levelDb, floor.known) : "Not known"],
    [
      "Sample response",
      sampleResponse ? `Taken out: ${responseText(sampleResponse, assessment)}` : "None: taken as flat",
    ],
    ["Filter response", filterResponse ? `${putIn}: ${responseText(filterResponse, assessment)}` : "None"],
    ["Excluded", listOf(excludedChannels.map((channel) => `channel ${channel}`)) || "No channel"],
    others.length > 0 && ["Other stations", listOf(others)],
  ]);
}

function limitsOfMethod({ assessment: { bands, estimate }, secondResponse }: Proof): string[] {
  const [first, last] = [bands[0], bands.at(-1)];
  const reach =
    first && last
      ? `${formatHz(first.centreHz - MASK_BANDWIDTH_HZ / 2)} to ${formatHz(last.centreHz + MASK_BANDWIDTH_HZ / 2)}`
      : "the span shown";
  return [
    `The verdict covers ${reach} at one time. The rule also binds spurs and harmonics outside that range.`,
    "It does not cover the carrier's frequency, the signal's quality or the GPS filtering of 47 CFR 74.794(b).",
    "No allowance is made for the calibration of the analyzer or the sample. A margin smaller than that is not assured.",
    estimate
      ? `The rule applies after the mask filter. ${secondResponse ? "The estimated bands are from" : "This sample was taken"} ahead of it, so whatever arises later is not seen.`
      : "The rule applies after the mask filter. The sample is taken to be from there, which the trace cannot show.",
  ];
}

function spectrum({ trace, assessment, responses, secondResponse }: Proof, findings: number): Html {
  const near = plotOf(trace, { ...assessment, worst: null }, responses);
  // A little past the worst band, so that it is not drawn on the frame.
  const beyond = assessment.worst && { ...assessment.worst, offsetMhz: assessment.worst.offsetMhz * 1.05 };
  const wide = plotOf(trace, { ...assessment, worst: beyond }, responses);
  // A plot that reaches a far spur is too wide to show the shoulders.
  const isFar = wide.assessment.bands.length > near.assessment.bands.length;
  // The chart gives up room to the findings, so that they stay on the first page and the rest fits the second.
  const height = Math.max(230, Math.min(330, 400 - 35 * findings));
  const charts = isFar ? [spectrumChart(near, 230), spectrumChart(wide, 170)] : spectrumChart(near, height);
  const caption =
    near.scale === "mask"
      ? "The verdict rests on the bands. A narrow peak may cross the mask's line while its band passes."
      : "With no signal to refer to, the levels are the analyzer's own, and no mask is drawn.";
  const floorOnly =
    secondResponse && assessment.estimate && "Over the estimated bands, the trace is the analyzer's own floor.";
  return markup`<figure>${charts}${spectrumKey([wide])}<figcaption>${caption} ${floorOnly}</figcaption></figure>`;
}

export function proofPage(proof: Proof): string {
  const { assessment, likelyCause, otherSweeps = [] } = proof;
  const failures = otherSweeps.flatMap(({ text, failed }) =>
    failed ? markup`<b>Outside this verdict:</b> ${text}` : [],
  );
  const limits = qualifications(assessment);
  const findings = [...assessment.warnings.filter((warning) => !limits.includes(warning)), ...proof.notes];
  const signed = signature(
    "I made or supervised this measurement, and this report is true to the best of my knowledge.",
    {
      heading: "Limits of this proof",
      terms: limitsOfMethod(proof),
    },
  );
  return page({ ...proof, title: "Proof of performance" }, [
    markup`<div class="verdict ${assessment.verdict}"><strong>${headline(assessment)}</strong>
${[finding(assessment), leastMargin(assessment), ...limits, ...failures].map((text) => text && markup`<p>${text}</p>`)}</div>
<div class="pair">${section("Station", stationFacts(proof))}${section("Measurement", measurementFacts(proof))}</div>`,
    section("Spectrum", spectrum(proof, findings.length + otherSweeps.length + Number(!!likelyCause)), "whole"),
    (findings.length > 0 || likelyCause !== undefined) &&
      section("Findings", list([...findings, likelyCause && markup`<b>Likely cause.</b> ${likelyCause}`])),
    otherSweeps.length > 0 &&
      section("Other sweeps, not part of the verdict", list(otherSweeps.map(({ text }) => text))),
    assessment.bands.length > 0 && section("Bands", bandTables(assessment), "whole"),
    proof.quality && qualitySection(proof.quality.findings, proof.quality.origin),
    // However long the rest, the page that is signed also says how the measurement was made.
    markup`<div class="whole"><div class="pair">${section("Instrument and settings", instrumentFacts(proof))}
${section("Corrections", correctionFacts(proof))}</div>${section("Method", markup`<p class="small">${METHOD}</p>`)}${signed}</div>`,
  ]);
}
