import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Measurements } from "../../src/measurements/measurements.js";
import { fileProof } from "../../src/report/file-proof.js";
import { liveProof } from "../../src/report/live-proof.js";
import { checkFile } from "../../src/spectrum/check-file.js";
import { csvOf, spur, station, traceOf } from "../spectrum/synthetic.js";
import { maskwatch, scratchDir, scratchFile } from "../support/cli.js";
import { watchedStation } from "../support/site.js";
import { served } from "../web/support.js";
import { MARKUP, wordsOf } from "./support.js";

const OVERDRIVEN = csvOf(traceOf([station(27, { shoulderDb: 30 })]));

function proofOf(trace, more = {}, heading = {}) {
  const bytes = Buffer.from(csvOf(trace));
  const options = { name: "trace.csv", channel: 27, mask: "stringent", rbwHz: 10e3, ...more } as const;
  const html = fileProof(bytes, options, checkFile(bytes, options), { madeMs: 0, ...heading });
  expect(html).not.toMatch(/NaN|undefined|Infinity|\bnull\b|<script|https?:/);
  return { html, words: wordsOf(html) };
}

test("check --report writes the proof of a failure, and keeps its own output and exit code", async () => {
  const file = join(scratchDir(), "proof.html");
  const args = ["check", "-", "--mask", "stringent", "--rbw", "10k", "--json", "--report", file];
  const { code, stdout } = await maskwatch([...args, "--call-sign", "K27AB-D"], { input: OVERDRIVEN });
  expect([code, JSON.parse(stdout).verdict]).toEqual([1, "fail"]);
  const words = wordsOf(readFileSync(file, "utf8"));
  expect(words).toMatch(/FAIL The emissions do not meet the stringent mask.*Call sign K27AB-D/);
  expect(words).toContain("+0.25 554.25 40.5 47.0 −6.5 FAIL");
  expect(words).toMatch(/Likely cause\. .*suggest/);
  expect(words).toContain("Channel 27 was taken from the trace");
  expect(words).toContain("RBW 10 kHz (stated by the user)");
  expect(words).toContain(createHash("sha256").update(OVERDRIVEN).digest("hex"));
  expect(words).toMatch(/Method .* Limits of this proof .*harmonics.* Signed/);
});

test("check --report overwrites no trace, takes one trace, and says when it cannot write", async () => {
  const trace = scratchFile("trace.csv", OVERDRIVEN);
  const check = (...args) => maskwatch(["check", trace, "--mask", "simple", ...args]);
  const refused = (why) => ({ code: 2, stderr: expect.stringMatching(why) });
  expect(await check("--report", trace)).toMatchObject(refused(/ends in \.html/));
  expect(await check(trace, "--report", `${trace}.html`)).toMatchObject(refused(/one trace/));
  expect(await check("--report", `${trace}/proof.html`)).toMatchObject(refused(/Cannot write/));
  expect(readFileSync(trace, "utf8")).toBe(OVERDRIVEN);
});

test("the verdict carries its exclusions, an estimate and a lower bound", () => {
  const beside = proofOf(traceOf([station(27), station(28, { shoulderDb: 90 })]), { excludeChannels: [28] });
  expect(beside.words).toMatch(/PASS \(with exclusions\) .*Not judged: channel 28.* Station .*Channel 28, excluded/);
  const filterResponse = { frequencyHz: Float64Array.of(500e6, 600e6), gainDb: Float64Array.of(-1, -1) };
  const { words } = proofOf(traceOf([station(27)]), { filterResponse });
  expect(words).toMatch(/PASS \(estimate\) .*This is an estimate.* Station .*Put in: −1\.0 dB/);
  expect(proofOf(traceOf([station(27)], { floorDb: 67 })).words).toMatch(/Least margin: at least .* a lower bound/);
  expect(proofOf(traceOf([station(27)])).words).not.toMatch(/estimate|at least|Likely cause/);
});

test("what cannot be judged is said to be no pass", () => {
  expect(proofOf(traceOf([station(27)], { floorDb: 50 })).words).toMatch(/INCONCLUSIVE .*not a pass.*\? floor/);
  expect(proofOf(traceOf([])).words).toMatch(/NO SIGNAL .*not a pass/);
  expect(proofOf(traceOf([station(27)]), { channel: 14 }).words).toMatch(/INCONCLUSIVE .*not a pass/);
});

test("a wide scan stays short, and its far failure is listed", () => {
  const { html, words } = proofOf(traceOf([station(27), spur(700.2, 60)], { fromMhz: 400, toMhz: 800 }));
  expect(words).toMatch(/\+146\.25 700\.25 60\.\d 76\.0 −15\.\d FAIL/);
  expect(html.match(/role="img"/g)).toHaveLength(2);
  expect(words).toMatch(/The other \d{3} count in the verdict too/);
  expect(html.length).toBeLessThan(120_000);
});

test("a user's text stays text, in the page and in its footer", () => {
  const { html, words } = proofOf(traceOf([station(27)]), { name: "<i>.csv" }, { callSign: MARKUP, site: MARKUP });
  expect(words).toContain(`Call sign ${MARKUP}`);
  expect(html).not.toMatch(/<b id|<i>/);
  expect(html.match(/<\/style>/g)).toHaveLength(1);
});

test("the live proof comes by its route and its command, and never from a stale sweep", async () => {
  const { get, clock, station: model, monitor, url } = await served();
  const file = join(scratchDir(), "live.html");
  const command = () => maskwatch(["proof", "--url", url, "--output", file]);
  await clock.advance(1000);
  const reply = await get("transmitters/tx/proof");
  expect(reply.headers["content-security-policy"]).toMatch(/^default-src 'none'; style-src 'unsafe-inline'/);
  expect(wordsOf(reply.body)).toMatch(/PASS .*Call sign K27AB-D .*Alarms standing None/);
  expect(reply.body).not.toContain("SIMULATED");

  model.set("overdrive", true);
  await clock.advance(3000);
  expect((await command()).code).toBe(1);
  expect(wordsOf(readFileSync(file, "utf8"))).toMatch(/FAIL .*mask_violation \(critical\).*Likely cause/);

  await monitor.stop();
  await clock.advance(60_000);
  expect(await get("transmitters/tx/proof")).toMatchObject({
    status: 409,
    body: { error: expect.stringMatching(/stale/) },
  });
  expect(await command()).toMatchObject({ code: 2, stderr: expect.stringMatching(/stale/) });
  expect((await get("transmitters/other/proof")).status).toBe(404);
});

test("a failing harmonic stands beside a passing verdict until it is stale", async () => {
  const site = await watchedStation({ harmonics: { every: "1min", secondGain: 0, thirdGain: 0 } });
  site.station.adjust({ thirdHarmonicDb: -55 });
  const measurements = new Measurements(site);
  measurements.start();
  await site.run(50);
  const transmitter = site.monitor.transmitters.get("tx");
  const words = () => wordsOf(liveProof({ ...site, measurements }, transmitter, transmitter.sweep).html);
  expect(words()).toMatch(/PASS .*Outside this verdict: The 3rd harmonic is over.* Station .*Forward power \d+ W/);
  measurements.stop();
  await site.run(400);
  expect(words()).not.toContain("3rd harmonic");
});

test("the demo's reports say that they are simulated", async () => {
  const { get, clock } = await served({}, { demo: { faults: () => [], set() {} } });
  await clock.advance(1000);
  for (const path of ["transmitters/tx/proof", "report"])
    expect(wordsOf((await get(path)).body)).toContain("SIMULATED");
});

test("an uploaded file gets a proof", async () => {
  const { post } = await served();
  const { body } = await post("check/proof?mask=stringent&rbw=10k&name=visit.csv&callSign=K27AB-D", OVERDRIVEN);
  expect(wordsOf(body)).toMatch(/K27AB-D, channel 27, visit\.csv .*FAIL/);
  expect((await post("check/proof?mask=stringent", "not a trace")).status).toBe(400);
});
