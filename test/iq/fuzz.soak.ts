import fc from "fast-check";
import { expect, test } from "vitest";
import { DATATYPES } from "../../drivers/capture/datatypes.js";
import { InputError } from "../../src/base/errors.js";
import { sourceOf } from "../../src/base/source.js";
import { analyze } from "../../src/iq/analyze.js";
import { readCapture } from "../../src/iq/formats/index.js";
import { checkCapture } from "../../src/measurements/quality/check-capture.js";
import { Random } from "../../src/simulator/random.js";
import { cs16, riffChunk, samplesOf, sigmfMeta, tar, TUNING, wav } from "../support/captures.js";

const SEED = 17;
const DATA = cs16({ seconds: 0.002 });
const MOST_READS = 5000;

/** It may refuse, but only in words, and only after a bounded amount of reading. */
function survives(bytes: Buffer, options: object, work: (source, options) => unknown = readCapture) {
  let reads = 0;
  const counted = (whole: Buffer) => ({
    size: whole.length,
    read(offset: number, length: number) {
      if (++reads > MOST_READS || !(offset >= 0 && length >= 0)) throw new Error(`Read ${reads}: ${offset}, ${length}`);
      return sourceOf(whole).read(offset, length);
    },
  });
  try {
    return work(counted(bytes), { beside: () => counted(DATA), ...options });
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    expect(error.message).not.toMatch(/NaN|undefined/);
  }
}

test("no damage to a header crashes or hangs a reader", () => {
  const files = fc.constantFrom<[string, Buffer]>(
    ["551MHz.wav", wav(DATA, { more: [riffChunk("auxi", Buffer.alloc(40)), riffChunk("ds64", Buffer.alloc(28))] })],
    [
      "a.sigmf",
      tar([
        ["pax", Buffer.from("12 size=200\n"), "x"],
        ["a.sigmf-meta", sigmfMeta()],
        ["a.sigmf-data", DATA],
      ]),
    ],
    ["a.sigmf-meta", sigmfMeta()],
  );
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0, 0x80, 0xff, 0x2d, 0x37));
  const edits = fc.array(fc.tuple(fc.oneof(fc.nat(200), fc.nat(2600)), byte, fc.integer({ min: 1, max: 8 })), {
    maxLength: 6,
  });
  fc.assert(
    fc.property(files, edits, fc.option(fc.nat(3000)), ([name, whole], changes, end) => {
      const bytes = Buffer.from(whole.subarray(0, end ?? undefined));
      for (const [at, value, run] of changes) bytes.subarray(at, at + run).fill(value);
      survives(bytes, { name });
    }),
    { seed: SEED, numRuns: 3000 },
  );
});

test("no value in the metadata does", () => {
  const value = fc.oneof(fc.nat(20_000), fc.maxSafeInteger(), fc.double(), fc.jsonValue({ maxDepth: 1 }));
  const some = (...keys: string[]) =>
    fc.dictionary(fc.constantFrom(...keys.map((key) => `core:${key}`)), value, { maxKeys: 2 });
  const global = some("datatype", "sample_rate", "num_channels", "offset", "dataset", "trailing_bytes", "hw");
  const captures = fc.array(some("sample_start", "frequency", "global_index", "header_bytes"), { maxLength: 3 });
  fc.assert(
    fc.property(global, captures, (keys, segments) => {
      const meta = sigmfMeta(
        keys,
        segments.map((segment) => ({ "core:frequency": 551e6, ...segment })),
      );
      survives(meta, { name: "a.sigmf-meta" });
    }),
    { seed: SEED, numRuns: 2000 },
  );
});

test("no bytes, taken for samples, pass the mask or give an SNR", () => {
  const rates = fc.oneof(fc.integer({ min: 5e6, max: 12e6 }), fc.constant(25e6));
  fc.assert(
    fc.property(
      fc.constantFrom(...DATATYPES),
      rates,
      fc.uint8Array({ minLength: 1, maxLength: 3000, size: "max" }),
      (datatype, sampleRateHz, pattern) => {
        const bytes = Buffer.alloc(Math.ceil(sampleRateHz * 0.002) * 16, pattern);
        const options = { name: "a.iq", ...TUNING, sampleRateHz, datatype, channel: 27, mask: "stringent" };
        const checked = survives(bytes, options, checkCapture) as ReturnType<typeof checkCapture> | undefined;
        expect(checked?.iq.quality ?? null).toBeNull();
        expect(checked?.assessment.verdict).not.toBe("pass");
      },
    ),
    { seed: SEED, numRuns: 50 },
  );
});

test("over random receivers and paths, the figures are those that were put in", () => {
  const random = new Random(SEED);
  for (let seed = 0; seed < 40; seed++) {
    const sampleRateHz = random.between(6.2e6, 16e6);
    const [tunedHz, errorHz] = [random.between(-0.5, 0.5) * (sampleRateHz - 6.2e6), random.between(-15e3, 15e3)];
    const [snrDb, clockPpm, levelDb] = [random.between(22, 40), random.between(-25, 25), random.between(-30, -12)];
    const echo = { delayUs: random.between(0.5, 6) * (seed % 4 ? 3 : -1), levelDb, phaseDeg: random.between(0, 360) };
    const faults = {
      swapped: seed % 2 === 1,
      dcOffset: random.between(0, 0.05),
      clockPpm,
      offsetHz: errorHz - tunedHz,
    };
    const samples = samplesOf({ sampleRateHz, seconds: 0.004, seed, snrDb, echoes: [echo], ...faults });
    const { quality } = analyze({ samples, sampleRateHz, centreHz: 551e6 + tunedHz, step: 0 });
    const pilotHz = (errorHz - tunedHz - 2_690_559.44) / (1 + clockPpm / 1e6) + tunedHz + 2_690_559.44;
    const errors = [
      (quality.equalizedSnrDb - snrDb) / 1,
      (quality.snrDb + 10 * Math.log10(10 ** (-snrDb / 10) + 10 ** (levelDb / 10))) / 0.5,
      (quality.pilotOffsetHz - pilotHz) / 2,
      (quality.echoes[0].delayUs - echo.delayUs) / 0.03,
      (quality.echoes[0].levelDb - levelDb) / 0.5,
      quality.echoes.length - 1,
    ];
    expect(
      errors.filter((share) => !(Math.abs(share) < 1)),
      `seed ${seed}: ${errors.join()}`,
    ).toEqual([]);
  }
});

test("a receiver's noise alone never fails the mask", () => {
  const clean = samplesOf({ sampleRateHz: 25e6, seconds: 0.002, snrDb: 90 });
  const verdicts = Array.from({ length: 60 }, (_, seed) => {
    const random = new Random(7919 * (seed + 1));
    const bytes = Buffer.from(clean.map((value) => value + 0.006 * random.normal()).buffer);
    const options = { name: "a.cf64", ...TUNING, sampleRateHz: 25e6, channel: 27, mask: "stringent" } as const;
    return checkCapture(sourceOf(bytes), options).assessment.verdict;
  });
  expect(new Set(verdicts)).toEqual(new Set(["inconclusive"]));
});
