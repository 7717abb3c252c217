/** What the commands that give a verdict share. */
import { EXIT } from "../../base/errors.js";
import type { Verdict } from "../../spectrum/assessment.js";
import { flag } from "./flags.js";

export const EXIT_CODES: Record<Verdict, number> = {
  pass: EXIT.ok,
  fail: EXIT.fail,
  inconclusive: EXIT.inconclusive,
  "no-signal": EXIT.inconclusive,
};

/** So that a slip of the arguments cannot write a proof over a trace. */
export const proofFileFlag = flag(
  (path) => (/\.html?$/i.test(path) ? path : undefined),
  "a name that ends in .html. For a PDF, print that file from a browser",
);
