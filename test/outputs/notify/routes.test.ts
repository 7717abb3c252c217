import { expect, test } from "vitest";
import { MINUTE, notifySite, PAT } from "../../support/notify.js";
import { webhook } from "./stand-ins.js";

async function escalating(route: object = {}) {
  const [duty, chief, owner] = [await webhook(), await webhook(), await webhook()];
  const escalate = [
    { after: "2min", to: "chief" },
    { after: "5min", to: "owner" },
  ];
  const site = notifySite({
    notify: { duty: duty.config, chief: chief.config, owner: owner.config },
    routes: [{ to: "duty", severity: "critical", escalate, repeat: "4min", ...route }],
  });
  site.raise("vswr");
  await site.pass();
  return { site, duty, chief, owner, counts: () => [duty, chief, owner].map((each) => each.events().length) };
}

test("routes by severity, transmitter and alarm, and tells each notifier once", async () => {
  const [all, grave, k30] = [await webhook(), await webhook(), await webhook()];
  const site = notifySite({
    notify: { all: all.config, grave: grave.config, k30: k30.config },
    routes: [
      { to: "all" },
      { to: ["all", "grave"], severity: "critical" },
      { to: "k30", transmitters: "k30cd", alarms: ["vswr"] },
    ],
  });
  site.raise("vswr", "warning");
  site.raise("off_air", "critical", "k30cd");
  site.raise("vswr", "warning", "k30cd");
  await site.pass();
  expect([all, grave, k30].map((each) => each.events().map(({ seq }) => seq))).toEqual([[1, 2, 3], [2], [3]]);
});

test("escalates step by step and then repeats, whatever the wall clock does", async () => {
  const { site, counts } = await escalating();
  site.clock.stepWall(1e10);
  await site.pass(MINUTE);
  expect(counts()).toEqual([1, 0, 0]);
  site.clock.stepWall(-2e10);
  await site.pass(MINUTE);
  expect(counts()).toEqual([1, 1, 0]);
  await site.pass(3 * MINUTE);
  expect(counts()).toEqual([1, 1, 1]);
  await site.pass(8 * MINUTE);
  expect(counts()).toEqual([3, 3, 3]);
});

test("whoever heard the raise hears the rest, after a restart and at a lower severity too", async () => {
  const { site, duty, chief, owner } = await escalating();
  await site.pass(2 * MINUTE);
  await site.restart();
  site.raise("vswr", "warning");
  site.clear("vswr");
  site.alarms.acknowledge("k27ab", "vswr", PAT);
  site.raise("vswr", "warning");
  site.clear("vswr");
  await site.pass();
  expect(chief.heard()).toEqual(["raised vswr", "lowered vswr", "cleared vswr", "acknowledged vswr"]);
  expect(duty.heard()).toEqual(chief.heard());
  expect(owner.heard()).toEqual([]);
});

test("a restart neither repeats a page nor loses the time waited", async () => {
  const { site, counts } = await escalating();
  await site.pass(3 * MINUTE);
  await site.restart({ downMs: MINUTE });
  await site.pass(50_000);
  expect(counts()).toEqual([1, 1, 0]);
  await site.pass(10_000);
  expect(counts()).toEqual([1, 1, 1]);
});

test("a clock set before the restart does not bring a step forward, and a boot in 1970 does not put it off", async () => {
  const { site, counts } = await escalating();
  site.clock.stepWall(1e10);
  await site.pass();
  await site.restart();
  await site.pass(MINUTE);
  expect(counts()).toEqual([1, 0, 0]);
  site.stop();
  site.clock.stepWall(-site.clock.wallMs());
  await site.restart();
  await site.pass(2 * MINUTE + 1000);
  expect(counts()).toEqual([1, 1, 0]);
});

type Site = ReturnType<typeof notifySite>;

test.each<[string, (site: Site) => void]>([
  ["acknowledged", (site) => site.alarms.acknowledge("k27ab", "vswr", PAT)],
  ["shelved", (site) => site.alarms.shelve("k27ab", "vswr", 60 * MINUTE, PAT)],
  ["maintenance_started", (site) => site.alarms.startMaintenance("k27ab", 60 * MINUTE, PAT)],
  ["cleared", (site) => site.clear("vswr")],
])("escalation stops once %s, and stays stopped over a restart", async (type, act) => {
  const { site, chief, counts } = await escalating();
  await site.pass(2 * MINUTE);
  act(site);
  await site.pass(4 * MINUTE);
  await site.restart();
  await site.pass(4 * MINUTE);
  expect(counts()).toEqual([2, 2, 0]);
  expect(chief.events()[1]!.type).toBe(type);
});

test("escalation starts afresh when a shelf ends on a live alarm", async () => {
  const { site, counts } = await escalating();
  site.alarms.shelve("k27ab", "vswr", MINUTE, PAT);
  await site.pass(2.5 * MINUTE);
  expect(counts()[1]).toBe(0);
  await site.pass(MINUTE);
  expect(counts()[1]).toBe(1);
});

test("a change of severity does not put off an escalation, which sends the latest word", async () => {
  const { site, chief } = await escalating();
  await site.pass(MINUTE);
  site.raise("vswr", "warning");
  site.raise("vswr", "critical", "k27ab", "It is worse.");
  await site.pass(MINUTE);
  expect(chief.events()).toMatchObject([{ message: "K27AB: It is worse." }]);
});

test("repeat: never ends with the last step", async () => {
  const { site, counts } = await escalating({ repeat: "never" });
  await site.pass(40 * MINUTE);
  expect(counts()).toEqual([1, 1, 1]);
});
