import { readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { loadConfig } from "../../src/daemon/config.js";
import { gather } from "../../src/report/gather.js";
import { tallyAlarms } from "../../src/report/occurrences.js";
import { csvRows } from "../../src/report/period-csv.js";
import { periodPage } from "../../src/report/period-page.js";
import { Database, FILE_NAME } from "../../src/store/database.js";
import { insertEvent } from "../../src/store/events.js";
import { maskwatch } from "../support/cli.js";
import { configFile } from "../support/daemon.js";
import { ANALYZER } from "../support/site.js";
import { testStore } from "../support/store.js";
import { served } from "../web/support.js";
import { MARKUP, wordsOf } from "./support.js";

const HOUR = 3_600_000;
/** In Denver, the midnight that starts a day of 25 hours. */
const START = Date.parse("2025-11-02T06:00Z");
const DAYS = { from: "2025-11-02", to: "2025-11-03" };

function site() {
  const { store, dataDir, commit } = testStore();
  const file = configFile({
    site: { id: "ridge", name: MARKUP, timezone: "America/Denver" },
    dataDir,
    links: { bench: { tcp: "127.0.0.1:2" } },
    transmitters: { tx: { channel: 27, mask: "stringent", analyzer: { ...ANALYZER, excludeChannels: [28] } } },
  });
  const event = (hour: number, fields = {}) =>
    commit({ time: new Date(START + hour * HOUR).toISOString(), ...fields }).seq;
  const spend = (fromHour: number, toHour: number, ...states: string[]) => {
    for (let hour = fromHour; hour < toHour; hour++) {
      for (const state of ["watched", ...states]) store.record("tx", `time:${state}`, "ms", HOUR, START + hour * HOUR);
    }
    store.flush();
  };
  const report = (request = DAYS) => gather(store, loadConfig(file).config, request, START + 1000 * 24 * HOUR, "html");
  const rows = async (table) => {
    const [columns, ...lines] = csvRows(await report(), table);
    return lines.map((cells) => Object.fromEntries(columns.map((column, i) => [column, cells[i]])));
  };
  const page = async (request?) => periodPage(store, await report(request));
  return { store, dataDir, file, event, spend, rows, page };
}

test("every second is accounted for, and what was not monitored is not passing", async () => {
  const { store, spend, rows, page } = site();
  spend(-5, 20, "onAir", "passing");
  spend(20, 22, "onAir", "failing");
  spend(22, 25, "offAir");
  spend(25, 29, "onAir", "unverified");
  // Running, with every device lost.
  spend(29, 35);
  spend(48, 60, "onAir", "passing");
  for (const [hour, db] of [
    [-1, -9],
    [1, 5],
    [21, -2.5],
    [49, -9],
  ])
    store.record("tx", "mask_margin", "dB", db, START + hour * HOUR);
  for (const [hour, watts] of [
    [1, 400],
    [2, 500],
    [48, 600],
  ])
    store.record("tx", "forward_power", "W", watts, START + hour * HOUR);

  const times = ["elapsed", "on_air", "passing", "failing", "not_verified", "off_air", "unmonitored"];
  const [total, ...days] = await rows(undefined);
  expect([total, ...days].map((row) => times.map((time) => Number(row[`${time}_s`]) / 3600))).toEqual([
    [49, 27, 21, 2, 4, 3, 19],
    [25, 22, 20, 2, 0, 3, 0],
    [24, 5, 1, 0, 4, 0, 19],
  ]);
  expect(total).toMatchObject({ least_margin_db: -2.5, forward_power_mean: 500, excluded_channels: "28" });
  const words = wordsOf(await page());
  expect(words).toMatch(/failing for 2 h .*For 46\.94 % of the period it was not verified.*neighbour \(28\)/);
  expect(words).toMatch(/Least margin −2\.5 dB, on 2025-11-02 .*Passing 21:00:00 42\.86 %/);
});

test("time with only the shoulders passing has a column of its own, and is not passing", async () => {
  const { spend, rows, page } = site();
  spend(0, 49, "onAir", "shouldersPassing");
  expect((await rows("summary"))[0]).toMatchObject({ shoulders_passing_s: 49 * 3600, passing_s: 0, unmonitored_s: 0 });
  expect(wordsOf(await page())).toMatch(/The shoulders passed for 100 % .*Passing – 0 % Shoulders pass 49:00:00/);
});

test("time that a clock step recorded twice never pushes out a failure", async () => {
  const { spend, rows } = site();
  spend(0, 25, "onAir", "passing");
  spend(3, 4, "onAir", "failing");
  expect((await rows("days"))[0]).toMatchObject({ passing_s: 24 * 3600, failing_s: 3600, unmonitored_s: 0 });
});

test("an empty record verifies nothing, over a day or over years", async () => {
  for (const to of ["2025-11-02", "2027-11-02"]) {
    const html = await site().page({ ...DAYS, to });
    expect(wordsOf(html)).toMatch(/The mask was not verified .*Passing – 0 % .*Unmonitored \d+:00:00 100 %/);
    expect(html).not.toMatch(/NaN|undefined|Infinity/);
  }
});

test("lists each alarm that stood in the period, with who acknowledged it", async () => {
  const { event, rows, page } = site();
  event(-9, { type: "cleared", raisedSeq: event(-10) });
  const old = event(-8, { alarm: "temperature" });
  const rose = event(1);
  event(2, { type: "acknowledged", raisedSeq: rose, user: "first" });
  event(3, { raisedSeq: rose, severity: "critical", message: "Very high." });
  event(4, { type: "cleared", raisedSeq: rose });
  event(5, { alarm: "maintenance", type: "maintenance_started", message: "A new fan." });
  event(6, { alarm: "maintenance", type: "maintenance_ended" });
  const late = event(48, { alarm: "off_air" });
  event(50, { alarm: "off_air", type: "acknowledged", raisedSeq: late, user: MARKUP, note: "On my way" });
  event(51);
  expect(await rows("alarms")).toMatchObject([
    { seq: old, to: undefined, acknowledged: "no" },
    { seq: rose, severity: "critical", message: "Very high.", acknowledged: "no", acknowledged_by: "first" },
    { row: "maintenance", from: "2025-11-02 04:00:00 MST", to: "2025-11-02 05:00:00 MST" },
    { seq: late, acknowledged: "yes", acknowledged_by: MARKUP, note: "On my way" },
  ]);
  const html = await page();
  expect(wordsOf(html)).toMatch(/tx temperature 1 0 1 49:00:00 .*Raised again, and not acknowledged/);
  expect(wordsOf(html)).toContain(`${MARKUP} , 2025-11-04 01:00:00 MST: “On my way”`);
  expect(html).not.toContain("<b id");
});

test("thousands of alarms are all counted, crowd out no other, and are read between turns of the loop", async () => {
  const { store, dataDir, event, page } = site();
  const [first] = store.events({ afterSeq: event(0) - 1 }).events;
  const db = Database.open(join(dataDir, FILE_NAME));
  const seqs = Array.from({ length: 2999 }, () => store.journal.nextSeq());
  // In one transaction, since each commit of the journal waits for the disk.
  db.durably(() => seqs.forEach((seq) => insertEvent(db, { ...first, seq })));
  db.close();
  event(40, { alarm: "off_air", message: "The one that matters." });
  const html = await page();
  expect(wordsOf(html)).toMatch(/vswr 3000 .*the first 999 2001 more are counted .*The one that matters/);
  expect(html.length).toBeLessThan(600_000);

  let [turn, mostInATurn, inThisTurn] = [undefined, 0, 0];
  const events = (query) => {
    turn ??= setImmediate(() => ([turn, inThisTurn] = [undefined, 0]));
    const found = store.events(query);
    mostInATurn = Math.max(mostInATurn, (inThisTurn += found.events.length));
    return found;
  };
  await tallyAlarms({ events }, { fromMs: 0, toMs: Infinity }, () => true, 10);
  expect(mostInATurn).toBe(250);
});

test("the command reads a live or a stopped store, and no text in its CSV is a formula", async () => {
  const { store, file, event, spend } = site();
  spend(0, 2, "onAir", "passing");
  event(2, { type: "acknowledged", raisedSeq: event(1), user: "=1+1", note: "@home" });
  const report = (...args) => maskwatch(["report", "--config", file, "--month", "2025-11", ...args]);
  const { stdout } = await report("--csv", "-o", "-");
  expect(stdout).toMatch(/^\ufeffrow,site,.*\r\nsummary,ridge,tx,.*,2595600,7200,7200,0,0,0,2588400,/);
  expect(stdout).toContain(",'=1+1,2025-11-02 01:00:00 MST,'@home,");
  store.close();
  const output = join(dirname(file), "report.html");
  expect((await report("-o", output)).code).toBe(0);
  expect(wordsOf(readFileSync(output, "utf8"))).toContain("Passing for 0.28 % of the period");
  const refused = (why) => ({ code: 2, stderr: expect.stringMatching(why) });
  expect(await report("-o", `${output}.pdf`)).toMatchObject(refused(/print the HTML/));
  expect(await report("--transmitter", "other")).toMatchObject(refused(/There is: tx/));
  expect(await report("--data-dir", dirname(file))).toMatchObject(refused(/no record/));
});

test("the daemon's own report shows a violation, its acknowledgement and its saved trace", async () => {
  const { get, post, clock, station } = await served();
  await clock.advance(10_000);
  station.set("overdrive", true);
  await clock.advance(10_000);
  await post("alarms/tx/mask_violation/ack", { user: "on call" });
  const { body } = await get("report?month=&from=2025-12-31&to=");
  expect(wordsOf(body)).toMatch(
    /failing for \d+ s .*mask_violation, critical.*printed below\. on call .*Saved traces .*FAIL\./,
  );
  expect(body).toMatch(/<figure id="trace-\d+">.*class="band-fail" d="M/s);
  const csv = await get("report.csv?from=2025-12-31&table=alarms");
  expect(csv.headers["content-disposition"]).toMatch(/ridge-2025-12-31-to-.*-alarms\.csv/);
  expect(csv.body).toMatch(/\r\nalarm,ridge,tx,K27AB-D,.*,yes,on call,/);
  expect(await get("report?month=May")).toMatchObject({
    status: 400,
    body: { error: expect.stringMatching(/not a month/) },
  });
});

test("a report's place is given up when it is sent, refused or abandoned", async () => {
  const { get, open } = await served();
  for (let i = 0; i < 3; i++) {
    await expect.poll(async () => (await get("report?month=May")).status).toBe(400);
    await expect.poll(async () => (await open("report.csv?from=2023-06-01")).destroy().statusCode).toBe(200);
    await expect.poll(async () => (await get("report")).status).toBe(200);
  }
});

test("with no period given, a site that began this month gets its days so far, and from then on last month", async () => {
  const { store, file, spend } = site();
  spend(30, 31, "onAir");
  const usual = async (now: string) =>
    (await gather(store, loadConfig(file).config, {}, Date.parse(now), "csv")).period;
  expect(await usual("2025-11-05T19:00Z")).toMatchObject({ firstDay: "2025-11-03", lastDay: "2025-11-05" });
  expect(await usual("2025-12-05T19:00Z")).toMatchObject({ firstDay: "2025-11-01", lastDay: "2025-11-30" });
});
