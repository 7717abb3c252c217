import { appendFileSync, mkdirSync, renameSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { judge } from "../../../src/spectrum/judge.js";
import { analyzerOn, csvOf, expectViolation, modelled, STRINGENT, SWEEP } from "../../support/analyzers.js";
import { scratchDir, scratchFile } from "../../support/cli.js";
import { ManualClock } from "../../support/clock.js";

const flat = (levelDb) => `500000000,${levelDb}\n501000000,${levelDb}\n502000000,${levelDb}\n`;

async function watch(options = {}, folder = scratchDir()) {
  const analyzer = await analyzerOn(undefined, "file", { folder, settle: "10ms", ...options });
  const next = (average = 1) => analyzer.sweep({ ...SWEEP, average });
  return { folder, next, save: (name, text) => scratchFile(name, text, folder) };
}

test("a saved trace shows a violation to within 0.5 dB", async () => {
  const { station, frontEnd } = modelled({ driveDb: 4 });
  const { next, save } = await watch();
  save("trace.csv", csvOf(frontEnd.trace(SWEEP)));
  expectViolation({ ...(await next()), rbwHz: 30e3 }, station);
});

test("new and overwritten files come oldest first; old, hidden and unfinished ones do not", async () => {
  const folder = scratchDir();
  scratchFile("old.csv", flat(-11), folder);
  const { next, save } = await watch({}, folder);
  for (const name of [".hidden.csv", "screen.PNG", "c.csv.part"]) save(name, flat(-12));
  mkdirSync(join(folder, "archive"));
  utimesSync(save("b.csv", flat(-20)), 1000, 1000);
  save("a.csv", flat(-30));
  expect([(await next()).levelDb[0], (await next()).levelDb[0]]).toEqual([-20, -30]);
  save("old.csv", flat(-40.5));
  expect((await next()).levelDb[0]).toBe(-40.5);
  renameSync(join(folder, "c.csv.part"), join(folder, "c.csv"));
  expect(await next()).toMatchObject({ instrument: "c.csv" });
});

test("a pattern picks one transmitter's files from a shared folder", async () => {
  const { next, save } = await watch({ pattern: "ch(27)-*.csv" });
  save("ch(28)-1.csv", flat(-28));
  save("CH(27)-1.CSV", flat(-27));
  expect((await next()).levelDb[0]).toBe(-27);
});

test("a file is not read while it is still being written", async () => {
  const [folder, clock] = [scratchDir(), new ManualClock(Date.now())];
  const analyzer = await analyzerOn(undefined, "file", { folder }, clock);
  let trace;
  analyzer.sweep(SWEEP).then((found) => (trace = found));
  for (let row = 0; row < 8; row++) {
    await expect.poll(() => clock.pending).toBe(1);
    appendFileSync(join(folder, "slow.csv"), `${500e6 + row * 1e6},-50\n`);
    await clock.advance(500);
  }
  await expect.poll(async () => (await clock.advance(500), trace?.levelDb.length)).toBe(8);
});

test("a missing folder is an error until it is made", async () => {
  const { folder, next } = await watch({}, join(scratchDir(), "later"));
  await expect(next()).rejects.toThrow(/Cannot read the folder.*ENOENT/);
  mkdirSync(folder);
  writeFileSync(join(folder, "first.csv"), flat(-50));
  expect((await next()).levelDb[0]).toBe(-50);
});

describe("faults reported from SDR tools", () => {
  const row = (lowHz, highHz, levels, time = "01:47:56") =>
    `2021-02-06, ${time}, ${lowHz}, ${highHz}, ${(highHz - lowHz) / levels.length}, 832, ${levels.join(", ")}\n`;

  test("librtlsdr 57: -1.#J is a missing point, and not -1 dB", async () => {
    const { next, save } = await watch();
    save("scan.csv", row(500e6, 504e6, [-30.78, "-1.#J", -30.8, -30.5]));
    expect([...(await next()).levelDb]).toEqual([-30.78, NaN, -30.8, -30.5]);
  });

  test("soapy_power 24: frequencies with a decimal point", async () => {
    const { next, save } = await watch();
    save("scan.csv", row("7000000.0", "7040000.0", [-1, -2, -3, -4]));
    expect(await next()).toMatchObject({ rbwHz: 10e3, levelDb: Float64Array.of(-1, -2, -3, -4) });
  });

  test("hackrf 349: rows out of order, with the time changing inside a sweep", async () => {
    const { next, save } = await watch();
    const rows = [995, 1005, 1000, 1010].map((mhz, i) =>
      row(mhz * 1e6, (mhz + 5) * 1e6, Array(5).fill(900 - mhz), `18:52:4${i}.438607`),
    );
    save("scan.csv", rows.join(""));
    expect([...new Set((await next()).levelDb)]).toEqual([-95, -100, -105, -110]);
  });

  test("hackrf 1538: a run that gives no rows is an error once, and the next run is read", async () => {
    const { next, save } = await watch();
    save("scan.csv", "Couldn't transfer any data for one second.\n");
    await expect(next()).rejects.toThrow(/Cannot use scan.csv/);
    save("scan.csv", row(500e6, 504e6, [-1, -2, -3, -4]));
    expect((await next()).levelDb).toHaveLength(4);
  });

  test("of a growing log only the last sweeps count, and not an unfinished row", async () => {
    const { station, frontEnd } = modelled();
    const sweep = () => row(541.5e6, 560.52e6, [...frontEnd.trace({ ...SWEEP, stopHz: 560.505e6 }).levelDb]);
    const { next, save } = await watch();
    const path = save("log.csv", Array.from({ length: 40 }, sweep).join(""));
    expect(judge(await next(2), STRINGENT).verdict).toBe("pass");
    station.set("overdrive", true);
    appendFileSync(path, sweep() + sweep() + sweep().slice(0, 500));
    expectViolation(await next(2), station);
  });
});
