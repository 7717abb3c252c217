/** Where captures come from: a capture tool that is run each time, or a folder. */
import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import * as s from "../../src/base/schema.js";
import { parseDurationMs, parseHz } from "../../src/base/quantities.js";
import { defineDriver, type Driver, type DriverContext } from "../driver.js";
import { folderKeys, watchFolder } from "../file/watch.js";
import { LEAST_SAMPLE_RATE_HZ, MOST_SAMPLE_RATE_HZ, parseSampleRate, wantedSamples } from "./amounts.js";
import type { Receiver, Stated } from "./contract.js";
import { bytesOf, type Datatype, DATATYPE_HINT, isCaptureName, metaNameOf, parseDatatype } from "./datatypes.js";
import type { Run } from "./tool.js";
import { transmitWord } from "./transmitting.js";

const sampleRate = s.scalar(
  parseSampleRate,
  "a rate from 6MHz to 250MHz, such as 10MHz",
  (hz) => hz >= LEAST_SAMPLE_RATE_HZ && hz <= MOST_SAMPLE_RATE_HZ,
);
const center = s.scalar(parseHz, "a frequency such as 551MHz", (hz) => hz >= 30e6).optional();
const datatype = s.scalar(parseDatatype, DATATYPE_HINT);
const timeout = s
  .scalar(parseDurationMs, "a time up to 1min, such as 10s", (ms) => ms > 0 && ms <= 60_000)
  .default(10_000);
const argument = s.scalar(String, "some text", (text) => !text.includes("\0"));

type Tuning = Required<Stated>;

async function toolReceiver(
  options: { sampleRate: number; center?: number; datatype: Datatype; timeout: number },
  context: DriverContext,
  commandFor: (tuning: Tuning) => Run["command"],
): Promise<Receiver> {
  const { runTool } = await import("./tool.js");
  return {
    async record(channelCentreHz) {
      const { sampleRate: sampleRateHz, center: centreHz = channelCentreHz, datatype, timeout: timeoutMs } = options;
      const tuning = { sampleRateHz, centreHz, datatype };
      const command = commandFor(tuning);
      const wantedBytes = wantedSamples(sampleRateHz) * 2 * bytesOf(datatype);
      const bytes = await runTool({ command, wantedBytes, timeoutMs }, context);
      return { name: "The capture", bytes, ...tuning };
    },
  };
}

interface Preset {
  datatype: Datatype;
  sampleRateHz: number;
  gain: z.ZodType<number | string>;
  deviceFlag: string;
  /** With a count of samples, and the gain fixed. */
  args(centreHz: number, sampleRateHz: number, count: number, gain: number | string): (number | string)[];
}

const PRESETS: Record<string, Preset> = {
  hackrf_transfer: {
    datatype: "ci8",
    // Its filter is at most three quarters of the rate wide.
    sampleRateHz: 12e6,
    gain: s
      .scalar(s.parseNumber, "an even number from 0 to 62", (db) => db >= 0 && db <= 62 && db % 2 === 0)
      .default(16),
    deviceFlag: "-d",
    args: (hz, rate, count, gain) => ["-r", "-", "-f", hz, "-s", rate, "-a", 0, "-l", 16, "-g", gain, "-n", count],
  },
  airspy_rx: {
    datatype: "ci16_le",
    sampleRateHz: 10e6,
    gain: s.integer(0, 21).default(10),
    deviceFlag: "-s",
    // Here -t is the type of sample.
    args: (hz, rate, count, gain) => ["-r", "-", "-f", hz / 1e6, "-a", rate, "-t", 2, "-g", gain, "-n", count],
  },
  rx_sdr: {
    datatype: "ci16_le",
    sampleRateHz: 10e6,
    gain: s.scalar(String, "a gain such as 20, or LNA=40,VGA=20", (text) => /^[\w=,.-]+$/.test(text)).default("20"),
    deviceFlag: "-d",
    args: (hz, rate, count, gain) => ["-f", hz, "-s", rate, "-g", gain, "-F", "CS16", "-n", count, "-"],
  },
};

const presets = Object.entries(PRESETS).map(([program, preset]) => {
  const driver = defineDriver({
    options: s.section({
      sampleRate: sampleRate.default(preset.sampleRateHz),
      center,
      gain: preset.gain,
      /** Which receiver, where there are several. */
      device: s
        .scalar(String, "a serial number, or a query such as driver=sdrplay", (text) => /^\w[ -~]*$/.test(text))
        .optional(),
      timeout,
    }),
    usesLink: false,
    create: (options, context) =>
      toolReceiver({ ...options, datatype: preset.datatype }, context, ({ centreHz, sampleRateHz }) => [
        program,
        ...(options.device === undefined ? [] : [preset.deviceFlag, options.device]),
        ...preset.args(Math.round(centreHz), sampleRateHz, wantedSamples(sampleRateHz), options.gain).map(String),
      ]),
  });
  return [program, driver] as const;
});

const command = defineDriver({
  options: s.section({
    command: z.array(argument).transform(([program, ...args], context): Run["command"] => {
      if (!program)
        return s.refuse(context, "Give the program and its arguments as a list, such as [my_sdr, -o, '-'].");
      const word = transmitWord([program, ...args]);
      if (word === undefined) return [program, ...args];
      return s.refuse(
        context,
        `"${word}" would transmit, which maskwatch never does. Give a command that only receives.`,
      );
    }),
    sampleRate,
    center,
    datatype,
    timeout,
  }),
  usesLink: false,
  create: (options, context) => toolReceiver(options, context, () => options.command),
});

const file = defineDriver({
  options: s.section({ ...folderKeys, sampleRate: sampleRate.optional(), center, datatype: datatype.optional() }),
  usesLink: false,
  passive: true,
  async create(options, context): Promise<Receiver> {
    const { folder, sampleRate: sampleRateHz, center: centreHz, datatype } = options;
    const nextFiles = await watchFolder(options, context, (name) => datatype !== undefined || isCaptureName(name));
    const has = (name: string): boolean => existsSync(join(folder, name));
    /** Either of a SigMF pair may be the later to arrive. */
    const startsAt = (name: string): string[] => {
      if (has(metaNameOf(name))) return [metaNameOf(name)];
      return /\.sigmf-data$/i.test(name) ? [] : [name];
    };
    return {
      async record() {
        for (;;) {
          // Only the newest says how things are now.
          const name = (await nextFiles(Infinity)).flatMap(startsAt).at(-1);
          if (name !== undefined) return { name, path: join(folder, name), sampleRateHz, centreHz, datatype };
        }
      },
    };
  },
});

/** By the name that `quality.driver` gives. */
export const RECEIVERS: Record<string, Driver<Receiver>> = { ...Object.fromEntries(presets), command, file };
