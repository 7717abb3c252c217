/** A signal's quality in words and charts, the same for the terminal, the dashboard and the proof. */
import { figure, formatDb, formatDuration, formatHz, withMinus } from "../base/format.js";
import {
  type CaptureFacts,
  type Curves,
  echoText,
  GOOD_SNR_DB,
  type Quality,
  type Series,
  WEAKEST_ECHO_DB,
} from "./figures.js";

const MOST_ECHOES = 5;
const ECHO_FLOOR_DB = -70;

/** For the config and the API, where `--sample-rate` is "sampleRate". */
export const withKeysForFlags = (message: string): string =>
  message.replace("--sample-rate", '"sampleRate"').replace(/--(center|datatype)\b/g, '"$1"');

export function captureFacts(capture: CaptureFacts): [label: string, text: string][] {
  const { datatype, sampleRateHz, centreHz, recordedS, usedS, levelDbfs, clipped } = capture;
  const whole = recordedS === null || recordedS === usedS ? "" : ` of ${formatDuration(1000 * recordedS)}`;
  return [
    ["Samples", `${datatype} at ${figure(sampleRateHz / 1e6, 6)} MS/s, centred on ${formatHz(centreHz)}`],
    ["Used", `${figure(1000 * usedS)} ms${whole}`],
    ["Level", `${withMinus(levelDbfs.toFixed(1))} dBFS${clipped ? ", clipping" : ""}`],
  ];
}

export function qualityFacts(quality: Quality): [label: string, text: string][] {
  const { snrDb, equalizedSnrDb, evmPercent, pilotOffsetHz, pilotLevelDb, echoes, velocityFactor } = quality;
  const more = echoes.length - MOST_ECHOES;
  const offset = withMinus(`${pilotOffsetHz >= 0.5 ? "+" : ""}${formatHz(Math.round(pilotOffsetHz) || 0)}`);
  const facts: [string, string][] = [
    ["SNR, equalized", `${formatDb(equalizedSnrDb)} (${GOOD_SNR_DB} dB or more is good practice, not a rule)`],
    ["SNR, as received", formatDb(snrDb)],
    ["EVM, equalized", `${evmPercent.toFixed(1)} %`],
    ["Pilot offset", `${offset}, by the receiver's clock`],
    ["Pilot level", `${withMinus(formatDb(pilotLevelDb))} (nominally −11.3 dB)`],
    ...echoes.slice(0, MOST_ECHOES).map((echo, i): [string, string] => [`Echo ${i + 1}`, echoText(echo)]),
  ];
  if (!echoes.length) facts.push(["Echoes", `None over ${withMinus(String(WEAKEST_ECHO_DB))} dB`]);
  if (more > 0) facts.push(["Weaker echoes", String(more)]);
  if (echoes.some(({ distanceM }) => distanceM !== null)) facts.push(["Velocity factor", String(velocityFactor)]);
  return facts;
}

export interface QualityChart {
  title: string;
  xTitle: string;
  yTitle: string;
  xs: number[];
  ys: number[];
  xRange: readonly [number, number];
  yRange: readonly [number, number];
  /** Where the round numbers will not do. */
  xTicks?: number[];
}

const pointsOf = ({ from, step, values }: Series) => ({ xs: values.map((_, i) => from + i * step), ys: values });

/** At least `least` each way, so that a flat response looks flat. */
function aboutNought({ values }: Series, least: number): [number, number] {
  const reach = Math.max(least, ...values.map((value) => 1.15 * Math.abs(value)));
  return [-reach, reach];
}

export function qualityCharts({ levels, echoes, amplitude, groupDelay }: Curves): QualityChart[] {
  const acrossChannel = { xTitle: "MHz from the channel's centre", xRange: [-3, 3] } as const;
  return [
    {
      title: "The eight levels",
      xTitle: "Level, equalized",
      yTitle: "% of symbols",
      ...pointsOf(levels),
      xRange: [-9, 9],
      yRange: [0, 1.1 * Math.max(...levels.values)],
      xTicks: [-7, -5, -3, -1, 1, 3, 5, 7],
    },
    {
      title: "Echo profile",
      xTitle: "µs after the main path",
      yTitle: "dB",
      ...pointsOf({ ...echoes, values: echoes.values.map((db) => Math.max(db, ECHO_FLOOR_DB)) }),
      xRange: [-12, 36],
      yRange: [ECHO_FLOOR_DB, 5],
    },
    { title: "Amplitude", ...acrossChannel, yTitle: "dB", ...pointsOf(amplitude), yRange: aboutNought(amplitude, 1) },
    {
      title: "Group delay",
      ...acrossChannel,
      yTitle: "ns",
      ...pointsOf(groupDelay),
      yRange: aboutNought(groupDelay, 100),
    },
  ];
}
