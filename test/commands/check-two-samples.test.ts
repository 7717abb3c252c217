import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { FOUR_POLES } from "../../src/simulator/two-samples.js";
import { csvOf, SWEEP } from "../support/analyzers.js";
import { maskwatch, scratchFile } from "../support/cli.js";
import { filterFile, legalStation, pocketAnalyzer, SPUR } from "../support/two-samples.js";

/** Plain files, which do not name their analyzer. */
async function check(changes, ...flags: string[]) {
  const station = Object.assign(legalStation(), changes);
  const saved = async (side) =>
    scratchFile(`${side}.csv`, csvOf(await pocketAnalyzer(station[side]).sweep({ ...SWEEP, average: 16 })));
  const files = [
    await saved("after"),
    "--before-filter",
    await saved("before"),
    "--filter-response",
    filterFile(station),
  ];
  return maskwatch(["check", ...files, "--mask", "stringent", "--rbw", "30kHz", ...flags]);
}

test("a legal station passes, and the JSON and the proof say which bands were estimated", async () => {
  const proof = scratchFile("proof.html", "");
  const { code, stdout } = await check({}, "--json", "--report", proof);
  const { estimate, bands } = JSON.parse(stdout);
  expect([code, estimate]).toEqual([0, true]);
  expect(bands.find(({ offsetMhz }) => offsetMhz === 0.25)).toMatchObject({
    source: "direct",
    uncertaintyDb: expect.closeTo(0.7, 0),
  });
  expect(bands[0].source).toBe("before-filter");
  expect(readFileSync(proof, "utf8")).toMatch(/PASS \(estimate\).*An estimate cannot see.*before\.csv.*pass, est\./s);
});

test("a spur fails, and is named as one", async () => {
  expect(await check({ spur: SPUR })).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/Likely cause: .*558\.3.*spur/),
  });
});

test("another filter than the file's is no pass", async () => {
  expect(await check({ filter: FOUR_POLES })).toMatchObject({
    code: 3,
    stdout: expect.stringMatching(/no longer matches/),
  });
});

test("the second trace needs the filter's response", async () => {
  const { code, stderr } = await maskwatch(["check", "a.csv", "--before-filter", "b.csv", "--mask", "stringent"]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(/--filter-response/)]);
});
