import { expect, test } from "vitest";
import { Annunciator } from "../../src/alarms/annunciator.js";
import { NORMAL, SITE, UNKNOWN } from "../../src/alarms/types.js";
import { silentLog } from "../../src/base/log.js";
import { FccDeadlines } from "../../src/measurements/deadlines/fcc-deadlines.js";
import { scratchDir } from "../support/cli.js";
import { testStore } from "../support/store.js";

const [HOUR_MS, DAY_MS] = [3_600_000, 86_400_000];
const timezone = "America/Denver";
const local = new Intl.DateTimeFormat("sv", { timeZone: timezone, dateStyle: "short", timeStyle: "short" });
const OFF = { state: "active", severity: "critical", message: () => "Off." };

/** The clocks over a real store and alarms, ticked by hand, since a year of five-second ticks takes too long. */
function site(start: string) {
  const dataDir = scratchDir();
  const world = { trueMs: Date.parse(start), errorMs: 0, bootMs: 0, air: { state: "on" }, events: [], messages: [] };
  const clock = {
    monoMs: () => world.trueMs - world.bootMs,
    wallMs: () => world.trueMs + world.errorMs,
    after: () => () => {},
  };
  let running;
  const boot = () => {
    world.bootMs = world.trueMs;
    const { store } = testStore({ dataDir, clock });
    const names = new Map([SITE, "tx"].map((name) => [name, name]));
    const alarms = new Annunciator({ site: "ridge", names, journal: store.journal, clock, log: silentLog() });
    alarms.on("event", ({ alarm, type, severity, message }) => {
      if (alarm === "off_air") return;
      world.events.push(`${local.format(world.trueMs)} ${type} ${alarm}${severity === "critical" ? "!" : ""}`);
      world.messages.push(message);
    });
    const monitor = { transmitters: new Map([["tx", { id: "tx", air: world.air }]]) };
    running = {
      store,
      alarms,
      clocks: new FccDeadlines({ config: { site: { timezone } }, clock, alarms, monitor, store }),
    };
  };
  boot();
  return {
    world,
    status: () => running.clocks.statusOf("tx"),
    enter: (day?: string) => running.clocks.enter("tx", { day, user: "op" }),
    /** Gives the events of that time which name `alarm`. */
    until(time: string, alarm = "", stepMs = 3 * HOUR_MS) {
      const before = world.events.length;
      for (; world.trueMs < Date.parse(time); world.trueMs += stepMs) {
        running.alarms.report("tx", "off_air", { on: NORMAL, off: OFF }[world.air.state] ?? UNKNOWN);
        running.clocks.tick();
      }
      world.trueMs = Date.parse(time);
      return world.events.slice(before).filter((event) => event.includes(alarm));
    },
    /** As in a power cut: nothing is saved on the way down. */
    restart(downMs = 0, errorMs = 0) {
      running.store.close();
      world.trueMs += downMs;
      world.errorMs = errorMs;
      boot();
    },
  };
}

test("a year of silence, through a restart and both changes of daylight saving", () => {
  // 21:00 on 2 March in Denver, when it is already the 3rd in Greenwich.
  const { world, until, restart, status } = site("2026-03-03T04:00Z");
  until("2026-03-03T05:00Z", "", HOUR_MS);
  world.air.state = "off";
  expect(until("2026-03-20T15:00Z", "fcc_silence", HOUR_MS)).toEqual([
    "2026-03-09 09:00 raised fcc_silence",
    "2026-03-11 09:00 raised fcc_silence",
  ]);
  expect(world.messages[0]).toMatch(/since 2026-03-02 \(day 7\)\. Notify the FCC by 2026-03-12 \(in 3 days\).*74\.763/);
  restart();
  expect(until("2027-03-04T00:00Z", "fcc_silence").map((event) => event.replace(/ \d\d:\d\d raised/, ""))).toEqual([
    "2026-03-25 fcc_silence",
    "2026-03-31 fcc_silence",
    "2026-12-02 fcc_silence",
    "2027-01-31 fcc_silence!",
    "2027-02-23 fcc_silence!",
    "2027-03-02 fcc_silence!",
  ]);
  expect(status().silence).toMatchObject({ staBy: "2026-04-01", expiresOn: "2027-03-02", days: 366 });
  expect(world.messages.at(-1)).toMatch(/the licence expired on 2027-03-02/);
}, 60_000);

test("silence is counted from the last time on the air, outlasts lost devices, and ends with advice", () => {
  const { world, until, restart, status } = site("2026-06-01T18:00Z");
  until("2026-06-02T18:00Z");
  restart(8 * DAY_MS);
  world.air.state = "off";
  expect(until("2026-06-11T00:00Z")).toEqual(["2026-06-10 15:00 raised fcc_silence"]);
  expect(status().silence.since).toBe("2026-06-02");
  world.air.state = "unknown";
  expect(until("2026-06-14T00:00Z", "cleared")).toEqual([]);
  world.air.state = "on";
  expect(until("2026-06-14T03:00Z")).toEqual(["2026-06-13 18:00 cleared fcc_silence"]);
  expect(world.messages.at(-1)).toMatch(/after 11 days.*tell it that you have resumed/);
  expect(status().silence).toBeNull();
});

test.each([
  ["2025-03-31", "2026-05-31"],
  ["2025-12-31", "2026-12-31"],
  ["2026-01-15", "2027-03-15"],
  ["2025-11-15", "2026-12-31"],
])("after a measurement on %s, the next is due by %s", (day, dueBy) => {
  expect(site("2026-02-01T00:00Z").enter(day).dueBy).toBe(dueBy);
});

test("a measurement is asked for ahead, again when late, and an entry ends that", () => {
  const { until, enter, restart } = site("2026-04-01T15:00Z");
  enter("2025-03-31");
  restart();
  expect(until("2026-06-03T15:00Z")).toEqual([
    "2026-04-16 09:00 raised fcc_frequency",
    "2026-05-24 09:00 raised fcc_frequency",
    "2026-06-01 09:00 raised fcc_frequency",
  ]);
  expect(() => enter("2026-06-04")).toThrow(/still to come/);
  expect(enter()).toMatchObject({ last: { day: "2026-06-03", user: "op" }, dueBy: "2027-08-03" });
  expect(until("2026-06-10T00:00Z")).toEqual([]);
});

test("a new site has a week before it is told that no measurement is on record", () => {
  const { world, until } = site("2026-12-10T16:00Z");
  expect(until("2026-12-20T00:00Z")).toEqual(["2026-12-17 09:00 raised fcc_frequency"]);
  expect(world.messages[0]).toMatch(/No frequency measurement is on record\. Unless/);
});

test.each([
  ["1970", -Date.parse("2026-06-04T18:00Z")],
  ["last year", -300 * DAY_MS],
  ["2036", 3650 * DAY_MS],
])("a board that boots in %s neither pages for a deadline nor loses count", (_, errorMs) => {
  const { world, until, restart, status, enter } = site("2026-06-01T18:00Z");
  world.air.state = "off";
  until("2026-06-04T18:00Z", "", HOUR_MS);
  restart(0, errorMs);
  expect(until("2026-06-05T12:00Z")).toEqual(["2026-06-04 15:00 raised clock_wrong"]);
  expect(status()).toMatchObject({ dateInDoubt: true, silence: { since: "2026-06-01", days: 4 } });
  expect(() => enter()).toThrow(/in doubt/);
  world.errorMs = 0;
  expect(until("2026-06-09T00:00Z")).toEqual([
    "2026-06-05 06:00 cleared clock_wrong",
    "2026-06-08 09:00 raised fcc_silence",
  ]);
});

test("a silence that began under a wrong date moves when the date is put right", () => {
  const { world, until, status } = site("2026-06-01T18:00Z");
  [world.errorMs, world.air.state] = [-200 * DAY_MS, "off"];
  until("2026-06-02T18:00Z");
  world.errorMs = 0;
  expect(until("2026-06-03T18:00Z")).toEqual([]);
  expect(status()).toMatchObject({ dateInDoubt: false, silence: { since: "2026-06-01" } });
});

test("a board that stays in 1970 still warns, counting from its last good date", () => {
  const { world, until, restart } = site("2026-06-01T18:00Z");
  world.air.state = "off";
  until("2026-06-02T18:00Z");
  restart(0, -world.trueMs);
  expect(until("2026-06-09T18:00Z", "fcc_silence")).toEqual(["2026-06-08 12:00 raised fcc_silence"]);
});
