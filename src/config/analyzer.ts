import type { z } from "zod";
import { ANALYZERS } from "../../drivers/analyzers.js";
import { parseDb, parseDbPerHz, parseHz } from "../base/quantities.js";
import { file } from "../base/schema-files.js";
import * as s from "../base/schema.js";
import { FIRST_CHANNEL, LAST_CHANNEL } from "../rules/channels.js";
import { MAX_FILE_BYTES, readResponse } from "../spectrum/formats/index.js";
import { MODEL_NAMES } from "../spectrum/instruments.js";
import { deviceSchema } from "./device.js";
import { port } from "./switches.js";

export const channel = s.integer(FIRST_CHANNEL, LAST_CHANNEL);

const response = file(MAX_FILE_BYTES, (bytes, name) => readResponse(bytes, { name }));

const perHertz = (example: string, least: number, most: number) =>
  s.scalar(parseDbPerHz, `a figure from ${least} to ${most}, such as ${example}`, (db) => db >= least && db <= most);

const attenuation = s.scalar(parseDb, "an attenuation from 0 to 70 dB", (db) => db >= 0 && db <= 70);

const beforeFilter = s.section({
  port,
  response,
  every: s.periodMs.default(600_000),
  attenuation: attenuation.optional(),
  sampleResponse: response.optional(),
});

export type BeforeFilterConfig = z.output<typeof beforeFilter>;

const AVERAGE = 4;
/** A tinySA takes one reading a point, and is quick. */
const TINYSA_AVERAGE = 16;

const keys = deviceSchema(
  ANALYZERS,
  {
    average: s.integer(1, 100).optional(),
    rbw: s
      .scalar(
        parseHz,
        "a bandwidth from 100Hz to 500kHz, such as 30kHz (a bare number is in Hz)",
        (hz) => hz >= 100 && hz <= 500e3,
      )
      .optional(),
    attenuation: attenuation.optional(),
    /** The most total power that the analyzer takes with no attenuation. */
    inputLimit: s.levelDb.optional(),
    noiseFloor: s.levelDb.optional(),
    /** These four go before what the instrument's name implies. */
    model: s.oneOf(MODEL_NAMES).optional(),
    noiseDensity: perHertz("-147 dBm/Hz", -180, -90).optional(),
    intercept: s
      .scalar(parseDb, "a level from -40 to 60 dBm, such as 15 dBm", (db) => db >= -40 && db <= 60)
      .optional(),
    phaseNoise: perHertz("-115 dBc/Hz", -180, -70).optional(),
    soleSignal: s.boolean.default(false),
    excludeChannels: s.list(channel).default([]),
    sampleResponse: response.optional(),
    filterResponse: response.optional(),
    switch: s.name.optional(),
    port: port.optional(),
    beforeFilter: beforeFilter.optional(),
    sweepTo: s
      .scalar(parseHz, "a distance from the channel edge of 7MHz to 50MHz", (hz) => hz >= 7e6 && hz <= 50e6)
      .optional(),
    verifyTo: s
      .scalar(parseHz, "a distance from the channel edge of 500kHz or more, such as 3MHz", (hz) => hz >= 500e3)
      .optional(),
  },
  10_000,
);

export const analyzerSchema = keys.transform((analyzer) => {
  const { average = analyzer.driverName === "tinysa" ? TINYSA_AVERAGE : AVERAGE } = analyzer.settings;
  const pace = analyzer.settings.average === undefined ? analyzer.driver.pace : undefined;
  return { ...analyzer, settings: { ...analyzer.settings, average, pace } };
});

export type AnalyzerConfig = z.output<typeof analyzerSchema>;
