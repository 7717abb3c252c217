import type { z } from "zod";
import { oneOf, periodMs, refuse, scalar, section, text } from "../../src/base/schema.js";
import { pointsOf, textKeys } from "../scaling.js";

export const ENDINGS = { crlf: "\r\n", cr: "\r", lf: "\n", none: "" };

function parsePattern(source: string): RegExp | undefined {
  try {
    // An empty alternative always matches, and so counts the groups.
    return new RegExp(`${source}|`).exec("")?.length === 2 ? new RegExp(source) : undefined;
  } catch {
    return undefined;
  }
}

const point = section({
  command: text.optional(),
  /** The whole line by default. */
  pattern: scalar(
    parsePattern,
    String.raw`a regular expression with one group around the value, in single quotes, such as 'FWD=(\S+)'`,
  ).optional(),
  ...textKeys,
});

export const asciiOptions = section({
  /** For points that give none. With none at all, the meter is one that talks unasked. */
  command: text.optional(),
  /** Sent after each command. */
  ending: oneOf(["crlf", "cr", "lf", "none"]).default("crlf"),
  /** For a reply with no line ending: the silence that ends it. */
  endsAfter: periodMs.optional(),
  points: pointsOf(point),
}).superRefine(({ command, points }, context) => {
  const entries = Object.entries(points);
  for (const [name, each] of entries) {
    const asked = each.command ?? command;
    if (each.pattern || entries.filter(([, other]) => (other.command ?? command) === asked).length === 1) continue;
    refuse(context, "Points that share a reply each need a pattern, to find their own value.", ["points", name]);
  }
});

export type AsciiOptions = z.output<typeof asciiOptions>;
