import { z } from "zod";
import { figure, number, text } from "../../base/shapes.js";
import { sweptShape } from "../periodic-sweep.js";

const emission = z.object({
  frequencyHz: number,
  attenuationDb: number.describe("In 500 kHz, against the channel's power."),
  limitDb: number,
  state: z
    .enum(["pass", "fail", "unresolved", "hidden", "foreign"])
    .describe("`hidden`: the analyzer's floor could explain it. `foreign`: not this transmitter's."),
  message: text,
});

const result = z.object({
  state: z
    .enum(["pass", "fail", "floor", "unresolved"])
    .describe("`floor`: nothing was found, but the analyzer cannot see down to the limit everywhere."),
  covered: z.array(z.object({ startHz: number, stopHz: number })).describe("Empty where nothing could be swept."),
  limitDb: number,
  seenDb: figure.describe("How far below the channel's power the analyzer sees, across most of the range."),
  emissions: z.array(emission).describe("What was found and looked at closely, worst first."),
  otherStations: z.array(number).describe("The channels of other TV stations, which are not judged."),
  message: text,
});

export const status = { spurious: result.extend(sweptShape).nullable() };

export type Emission = z.output<typeof emission>;
export type SpuriousStatus = z.output<typeof result>;
