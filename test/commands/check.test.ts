import { expect, test } from "vitest";
import { WRITERS } from "../spectrum/formats/writers.js";
import { csvOf, rowsOf, station, traceOf } from "../spectrum/synthetic.js";
import { maskwatch, scratchFile } from "../support/cli.js";

const HEALTHY = csvOf(traceOf([station(27)]));
const OVERDRIVEN = csvOf(traceOf([station(27, { shoulderDb: 30 })]));
const check = (args, input?) => maskwatch(["check", ...args, "--mask", "Stringent"], { input });

test("prints the verdict, the worst band and the table, from standard input and with the channel found", async () => {
  const { code, stdout } = await check(["-", "--rbw", "10k"], OVERDRIVEN);
  expect(code).toBe(1);
  expect(stdout).toMatch(/^FAIL: channel 27, stringent mask\nWorst band: .*margin -6\.\d dB\nChannel power: -20.0 dBm/);
  expect(stdout).toMatch(/\+0\.25 +554\.25 +40\.5 +47\.0 +-6\.5 +fail/);
  expect(stdout).toMatch(/Channel 27 was taken from the trace/);
  expect(stdout).toMatch(/\nLikely cause: Both shoulders are up/);
});

test("shows the margins and asks for an RBW that the file lacks", async () => {
  const { code, stdout } = await check(["-", "--channel", "27", "--json"], HEALTHY);
  expect(code).toBe(3);
  expect(JSON.parse(stdout)).toMatchObject({
    marginDb: expect.closeTo(5.49, 1),
    warnings: [expect.stringContaining("--rbw")],
  });
});

test("with --sole-signal, a repeated channel is this transmitter's fault", async () => {
  const repeating = csvOf(traceOf([station(27), station(28, { db: -50 })]));
  const args = ["-", "--channel", "27", "--rbw", "10k"];
  expect(await check(args, repeating)).toMatchObject({ code: 3, stdout: expect.stringContaining("--sole-signal") });
  expect((await check([...args, "--sole-signal"], repeating)).code).toBe(1);
});

test("a pass says what it covers, and gives the measured margin beside a bound", async () => {
  const { stdout } = await check(["-", "--rbw", "10k"], csvOf(traceOf([station(27)], { floorDb: 67 })));
  expect(stdout).toMatch(/^PASS.*\nWorst band: .*margin at least \d/);
  expect(stdout).toMatch(/own limit: .*margin 5\.5 dB\nCovers: 541 MHz to 561 MHz/);
});

test("lists the candidates where there are several, less declared neighbours", async () => {
  const two = csvOf(traceOf([station(27), station(28, { shoulderDb: 90 })]));
  expect(await check(["-"], two)).toMatchObject({
    code: 2,
    stderr: expect.stringMatching(/channels 27 and 28.*--channel/),
  });
  expect((await check(["-", "--exclude-channel", "28", "--rbw", "10k"], two)).code).toBe(0);
});

test("judges several files, and one that cannot be read stops none", async () => {
  const [good, bad] = [scratchFile("good.csv", HEALTHY), scratchFile("bad.csv", OVERDRIVEN)];
  const json = await check([good, `${good}.gone`, bad, "--rbw", "10k", "--json"]);
  expect(json.code).toBe(1);
  expect(JSON.parse(json.stdout)).toMatchObject([
    { file: good, verdict: "pass" },
    { error: expect.stringContaining("no such file") },
    { verdict: "fail" },
  ]);
  const text = await check([good, `${good}.gone`, "--rbw", "10k"]);
  expect([text.code, text.stdout.trim().split("\n").at(-1)]).toEqual([2, "2 files: 1 pass, 1 not judged"]);
});

test("a file cut short never passes", async () => {
  const whole = WRITERS.siglent.write(rowsOf(traceOf([station(27)])));
  expect((await check(["-"], whole)).code).toBe(0);
  expect(await check(["-"], whole.slice(0, -600))).toMatchObject({
    code: 3,
    stdout: expect.stringContaining("cut short"),
  });
});

test("applies a response file", async () => {
  const pad = scratchFile("pad.s2p", "# MHz S DB R 50\n500 0 0 -40 0 0 0 0 0\n600 0 0 -40 0 0 0 0 0\n");
  expect((await check(["-", "--rbw", "10k", "--sample-response", pad], HEALTHY)).stdout).toMatch(/power: 20.0 dBm/);
});

test("inspect gives the peak in the file's own unit, and null for what the file does not say", async () => {
  const input = "MHz;Power (mW)\n500;0,001\n501;0,25\n502;nan\n";
  expect(JSON.parse((await maskwatch(["inspect", "-", "--json"], { input })).stdout)).toMatchObject({
    format: "plain",
    points: 3,
    missingPoints: 1,
    startHz: 500e6,
    stopHz: 502e6,
    peak: { hz: 501e6, level: 0.25 },
    unit: "mW",
    rbwHz: null,
    detector: null,
  });
  expect((await maskwatch(["inspect", "-"], { input: HEALTHY })).stdout).toMatch(
    /RBW +not stated\n.*\nTV channels +27/,
  );
});
