import fc from "fast-check";
import { expect, test } from "vitest";
import { InputError } from "../../../src/base/errors.js";
import { checkFile } from "../../../src/spectrum/check-file.js";
import { readTraceFile } from "../../../src/spectrum/formats/index.js";
import { csvOf, rowsOf, station, traceOf } from "../synthetic.js";
import { rfs, sdb2, sdb3 } from "./documents.js";
import { WRITERS } from "./writers.js";
import { VERDICTS } from "../../../src/spectrum/assessment.js";

const TRACE = traceOf([station(27)], { fromMhz: 546, toMhz: 556, stepHz: 125e3 });
const FILES = [
  ...Object.values(WRITERS).map(({ write }) => write(rowsOf(TRACE))),
  ...[sdb2, sdb3, rfs].map((write) => write([[rowsOf(TRACE)]]).toString("latin1")),
  csvOf(TRACE),
  `# Hz S RI R 50\n${rowsOf(TRACE)
    .map(([hz]) => `${hz} 1 0 0.1 0.1 0 0 0 0`)
    .join("\n")}`,
];
const PIECES = [
  ...'\n\r\0",;\t -.e=#![',
  "1e999",
  "-1e308",
  "1e-320",
  "0",
  "nan",
  "MHz",
  "mW",
  "99999999999",
  "DATA\n",
  "__proto__",
];
const SEEDED = { seed: 6, numRuns: Number(process.env.FUZZ_RUNS ?? 1500) };

/** Any bytes give either an InputError or a trace that keeps the contract and can be judged. Says whether they were read. */
function survives(bytes) {
  let isRead = false;
  try {
    const { trace } = readTraceFile(bytes, { name: "t" });
    isRead = true;
    expect(trace.levelDb).toHaveLength(trace.frequencyHz.length);
    expect(trace.frequencyHz.every((hz, i) => Number.isFinite(hz) && !(hz <= trace.frequencyHz[i - 1]))).toBe(true);
    expect(trace.levelDb.some((db) => Math.abs(db) === Infinity)).toBe(false);
    expect(VERDICTS).toContain(checkFile(bytes, { name: "t", mask: "simple", channel: 27 }).assessment.verdict);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
  }
  return isRead;
}

test("random bytes", () => {
  fc.assert(
    fc.property(fc.uint8Array({ maxLength: 400, size: "max" }), (bytes) => void survives(bytes)),
    SEEDED,
  );
});

test("random runs of what tables are made of", () => {
  const soup = fc.array(fc.constantFrom(...PIECES, "551", "\n552,", "-80"), { maxLength: 120, size: "max" });
  fc.assert(
    fc.property(soup, (pieces) => void survives(Buffer.from(pieces.join("")))),
    SEEDED,
  );
});

test("damaged files of every format", () => {
  const edit = fc.tuple(fc.nat(), fc.constantFrom(0, 1, 3, 40, 1e4), fc.constantFrom("", ...PIECES));
  const damage = (text, [where, lost, piece]) =>
    text.slice(0, where % (text.length + 1)) + piece + text.slice((where % (text.length + 1)) + lost);
  let read = 0;
  const property = fc.property(fc.constantFrom(...FILES), fc.array(edit, { maxLength: 6 }), (file, edits) => {
    const isRead = survives(Buffer.from(edits.reduce(damage, file), "latin1"));
    // A reader that refused everything would survive everything.
    expect(isRead || edits.length > 0, file.slice(0, 80)).toBe(true);
    if (isRead && edits.length) read++;
  });
  fc.assert(property, SEEDED);
  expect(read).toBeGreaterThan(SEEDED.numRuns / 5);
});

// Work that grew with the square of these would outlast the test's time limit many times over.
test.each([
  " ",
  "1",
  ",",
  '"',
  '",',
  "1,",
  "1 ",
  "=",
  "\t",
  "#",
  "(",
  "hz\n",
  "DATA\n",
  "Trace Data\n",
  "[Trace]\n",
  "BEGIN\n",
  "1,1\nx\n",
])("a long run of %j", (piece) => {
  const run = piece.repeat(200_000 / piece.length);
  for (const head of ["x", "Swept SA\n", "Machine Module\n", "[Traces]\n", "! FILETYPE CSV\n"]) {
    survives(Buffer.from(`${head}${run}x\n5,-1\n6,-2\n`));
  }
});
