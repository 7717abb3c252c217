import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { sourceOf } from "../../src/base/source.js";
import { checkInput } from "../../src/measurements/quality/check-input.js";
import { digitized } from "../../src/simulator/vsb.js";
import { cs16, samplesOf, sigmfMeta, wav } from "../support/captures.js";
import { maskwatch, scratchDir, scratchFile } from "../support/cli.js";

const ECHOED = cs16({ echoes: [{ delayUs: 2, levelDb: -20 }] });

test("check finds a recording's channel, and puts its quality in the JSON and the proof", async () => {
  const dir = scratchDir();
  scratchFile("a.sigmf-data", ECHOED, dir);
  const [meta, proof] = [scratchFile("a.sigmf-meta", sigmfMeta(), dir), join(dir, "proof.html")];
  const { code, stdout } = await maskwatch(["check", meta, "--mask", "simple", "--json", "--report", proof]);
  const quality = { equalizedSnrDb: expect.closeTo(33, 0), echoes: [{ distanceM: expect.closeTo(264, -1) }] };
  expect([code, JSON.parse(stdout)]).toMatchObject([3, { verdict: "inconclusive", channel: 27, quality }]);
  expect(readFileSync(proof, "utf8")).toMatch(/Signal quality.*264 m.*The eight levels.*Echo profile.*Group delay/s);
});

test("inspect reads a pipe", async () => {
  const { code, stdout } = await maskwatch(["inspect", "-", "--center", "551MHz"], { input: wav(ECHOED) });
  expect([code, stdout]).toEqual([
    0,
    expect.stringMatching(/IQ WAV.*ci16_le at 8 MS\/s.*TV channels +27.*Echo 1 +−20/s),
  ]);
});

test("the one verdict judges a wide capture, less what is the receiver's own", async () => {
  const samples = samplesOf({
    sampleRateHz: 30e6,
    seconds: 0.002,
    snrDb: 80,
    offsetHz: -2.5e6,
    imbalanceDb: 0.5,
    dcOffset: 0.01,
  });
  const judged = async (bytes: Buffer, more = {}) => {
    const options = { name: "a.cs16", sampleRateHz: 30e6, centreHz: 553.5e6, channel: 27, mask: "stringent" } as const;
    const { assessment } = await checkInput(sourceOf(bytes), { ...options, ...more });
    return [assessment.verdict, ...assessment.reasons.map(({ code }) => code)];
  };
  const withSpur = (hz: number) =>
    digitized(
      samples.map(
        (value, n) => value + 1e-3 * Math.cos((2 * Math.PI * hz * (n >> 1)) / 30e6 - ((n % 2) * Math.PI) / 2),
      ),
      16,
    );
  const bytes = digitized(samples, 16);
  expect(await judged(bytes)).toEqual(["pass"]);
  expect(await judged(withSpur(4e6))).toContain("fail");
  expect(await judged(withSpur(13e6))).toEqual(["pass"]);
  expect(
    await judged(
      digitized(
        samples.map((value) => 4 * value),
        16,
      ),
    ),
  ).toContain("overload");
  expect(await judged(Buffer.concat([bytes, Buffer.alloc(1)]))).toEqual(["inconclusive", "cut-short"]);
  await expect(judged(bytes, { sampleRateHz: 2.4e6 })).rejects.toThrow(/too narrow: 2.4 MHz/);
  await expect(judged(bytes, { channel: 35 })).rejects.toThrow(/does not cover channel 35/);
});
