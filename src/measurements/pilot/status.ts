import { z } from "zod";
import { figure, number, text } from "../../base/shapes.js";
import { sweptShape } from "../periodic-sweep.js";

const pilot = z.object({
  ...sweptShape,
  state: z
    .enum(["pass", "fail", "unresolved", "unmeasured"])
    .describe(
      "`unresolved`: the uncertainty spans the tolerance. `unmeasured`: no pilot was found, or the sweep failed.",
    ),
  expectedHz: number,
  toleranceHz: number,
  frequencyHz: figure,
  errorHz: figure,
  uncertaintyHz: figure,
  message: text,
});

export const status = { pilot: pilot.nullable() };

export type PilotStatus = z.output<typeof pilot>;
