import type { z } from "zod";
import { ANALYZERS } from "../../drivers/analyzers.js";
import { parseHz } from "../../drivers/quantities.js";
import * as s from "../../drivers/schema.js";
import { FIRST_CHANNEL, LAST_CHANNEL } from "../rules/channels.js";
import { MAX_FILE_BYTES, readResponse } from "../spectrum/formats/index.js";
import { deviceSchema } from "./device.js";
import { file } from "./values.js";

export const channel = s.integer(FIRST_CHANNEL, LAST_CHANNEL);

const response = file(MAX_FILE_BYTES, (bytes, name) => readResponse(bytes, { name }));

export const analyzerSchema = deviceSchema(
  ANALYZERS,
  {
    average: s.integer(1, 100).default(4),
    rbw: s.frequencyHz.optional(),
    attenuation: s.levelDb.optional(),
    noiseFloor: s.levelDb.optional(),
    excludeChannels: s.list(channel).default([]),
    sampleResponse: response.optional(),
    filterResponse: response.optional(),
    verifyTo: s
      .scalar(parseHz, "a distance from the channel edge of 500kHz or more, such as 3MHz", (hz) => hz >= 500e3)
      .optional(),
  },
  10_000,
);

export type AnalyzerConfig = z.output<typeof analyzerSchema>;
