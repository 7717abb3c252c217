import { expect, test } from "vitest";
import { DeliveryError } from "../../src/outputs/notify/contract.js";
import { subscriber, testBroker } from "../support/broker.js";
import { scratchDir } from "../support/cli.js";
import { configFile, launch, runDaemon } from "../support/daemon.js";
import { httpServer } from "../support/http.js";
import { METER } from "../support/site.js";
import { faulty, HOUR, hook, meter, PAT, plant, reflectedAt } from "./plant.js";

const PAGE = ["raised vswr critical"];
const sms = (to: string) => ({
  sms: { type: "twilio", accountSid: `AC${"0".repeat(32)}`, authToken: "token", from: "+13035550100", to },
});

test("a notifier that takes the place of a broken one hears of the live alarm, once, and of its end", async () => {
  const it = await faulty({}, { ops: new DeliveryError("setup", "HTTP 401") });
  expect(it.view("vswr").paging).toEqual({ told: [], waiting: ["ops"], next: null });
  await it.reload({ notify: { duty: hook("duty") } });
  await it.pass(2);
  expect([it.news("duty"), it.view("vswr").paging.told]).toEqual([PAGE, ["duty"]]);
  await it.reload({ notify: { duty: { ...hook("duty"), timeout: "3s" } } });
  await it.pass(2);
  it.values.reflected_power = 1;
  await it.pass(33);
  expect(it.news("duty")).toEqual(["cleared vswr"]);
});

test("a refused number has not caught up after a reload, and the corrected one is texted", async () => {
  const it = await faulty(
    { notify: sms("+13035550111") },
    { "+13035550111": new DeliveryError("final", "No such number") },
  );
  await it.reload();
  await it.pass(5);
  expect(it.events("notifier_sms")).toEqual(["raised"]);
  await it.reload({ notify: sms("+13035550112") });
  await it.pass(5);
  expect([it.news("+13035550112"), it.events("notifier_sms")]).toEqual([PAGE, ["raised", "cleared"]]);
});

test("a new address behind an old name is someone new", async () => {
  const it = await faulty();
  await it.reload({ notify: { ops: hook("other") } });
  await it.pass(2);
  expect([it.news(), it.news("other")]).toEqual([PAGE, PAGE]);
});

test("what was refused is offered again, with no reload", async () => {
  const it = await faulty({}, { ops: new DeliveryError("final", "HTTP 400") });
  it.failures.ops = undefined;
  await it.pass(605);
  expect([it.news(), it.view("notifier_ops").active]).toEqual([PAGE, false]);
});

test("someone who was out of the config when an alarm ended is not left with its raise", async () => {
  const it = await faulty();
  it.values.reflected_power = 1;
  await it.reload({ notify: { duty: hook("duty") } });
  await it.pass(33);
  await it.reload({ notify: { ops: hook("ops") } });
  await it.pass(2);
  expect(it.news()).toEqual([...PAGE, "cleared vswr"]);
  expect(it.news("duty")).not.toContain(PAGE[0]);
});

test("someone whose notifier is renamed is still told of the end", async () => {
  const routes = (to: string) => [{ to: "ops", escalate: [{ after: "10s", to }] }];
  const it = await faulty({ notify: { ops: hook("ops"), chief: hook("chief") }, routes: routes("chief") });
  await it.pass(11);
  it.daemon.alarms.acknowledge("tx", "vswr", PAT);
  await it.pass(1);
  await it.reload({ notify: { ops: hook("ops"), boss: hook("chief") }, routes: routes("boss") });
  it.values.reflected_power = 1;
  await it.pass(33);
  expect(it.news("chief")).toEqual([...PAGE, "acknowledged vswr", "cleared vswr"]);
});

test("an edit of the routes brings no step forward, and skips none", async () => {
  const notify = { ops: hook("ops"), chief: hook("chief"), owner: hook("owner") };
  const [soon, late] = [
    { to: "ops", escalate: [{ after: "20s", to: "chief" }] },
    { to: "ops", escalate: [{ after: "60s", to: "owner" }] },
  ];
  const it = await faulty({ notify, routes: [soon, late] });
  await it.reload({ routes: [late, soon] });
  await it.pass(20);
  expect([it.news("chief"), it.news("owner")]).toEqual([PAGE, []]);
  expect(it.view("vswr").paging.next).toEqual({ to: ["owner"], time: "2026-01-01T00:01:05.000Z" });
  await it.reload({ routes: [soon, late] });
  await it.pass(40);
  expect([it.news(), it.news("chief"), it.news("owner")]).toEqual([PAGE, [], PAGE]);
});

test("no step is taken for a fault that ended while the daemon was down", async () => {
  const routes = [{ to: "ops", escalate: [{ after: "1min", to: "chief" }] }];
  const it = await faulty({ notify: { ops: hook("ops"), chief: hook("chief") }, routes });
  await it.stop();
  it.clock.stepWall(HOUR);
  it.values.reflected_power = 1;
  await it.start();
  await it.pass(35);
  expect([it.news(), it.news("chief")]).toEqual([[...PAGE, "cleared vswr"], []]);
});

test("a fault that shows only between two ticks still reaches a new notifier, and takes its next step", async () => {
  const amp = meter(["forward_power", "reflected_power"], { every: "100ms" });
  const routes = [{ to: "ops", escalate: [{ after: "20s", to: "chief" }] }];
  const it = await plant({ notify: { ops: hook("ops"), chief: hook("chief") }, routes }, { meters: { amp } });
  const hold = (vswr: number, seconds: number) => ((it.values.reflected_power = reflectedAt(vswr)), it.pass(seconds));
  await hold(4, 7);
  await hold(1.1, 1);
  await it.reload({ notify: { ops: hook("duty"), chief: hook("chief") } });
  await it.pass(2.3);
  expect(it.news("duty")).toEqual([]);
  for (let second = 0; second < 20; second++) {
    await hold(4, 0.3);
    await hold(1.1, 0.7);
  }
  expect([it.news("duty"), it.news("chief")]).toEqual([PAGE, PAGE]);
});

test("a daemon that is killed every 4 s raises the fault, says that it keeps restarting, and stops its pings", async () => {
  const server = await httpServer(() => 200);
  const it = await plant({ deadman: { url: server.url, timeout: "1h" } });
  it.values.reflected_power = reflectedAt(4);
  for (let run = 0; run < 5; run++) {
    await it.pass(4);
    if (run < 2) await expect.poll(() => server.requests.length).toBe(run + 1);
    await it.kill();
    await it.start();
  }
  await it.pass(50);
  expect([it.news(), server.requests.length]).toEqual([[...PAGE, "raised restart_loop critical"], 2]);
  await it.pass(12);
  expect(it.news()).toEqual(["cleared restart_loop"]);
  await expect.poll(() => server.requests.length).toBe(3);
});

test("an upgrade pages nobody again, and a new notifier still hears", async () => {
  const it = await faulty();
  const { journal, notes } = it.daemon.store;
  const { event, ...record } = it.daemon.alarms.record("tx", "vswr");
  journal.save("tx", { record: { ...record, causes: [] } });
  notes.set("notify/heard", undefined);
  const calling = { event, severity: "critical", escalations: [] };
  notes.set("notify/alarm/tx/vswr", { raisedSeq: record.raisedSeq, told: ["ops"], calling });
  await it.reload({ notify: { ops: hook("ops"), duty: hook("duty") } });
  await it.pass(10);
  expect([it.news(), it.news("duty")]).toEqual([PAGE, PAGE]);
});

test("an acknowledged alarm is not news to a new notifier", async () => {
  const it = await faulty();
  it.daemon.alarms.acknowledge("tx", "vswr", PAT);
  await it.reload({ notify: { duty: hook("duty") } });
  await it.pass(3);
  expect(it.news("duty")).toEqual([]);
});

test("the daemon goes on when nothing reads its log, and counts what it drops", async () => {
  const meters = { amp: { ...METER, every: "1h" } };
  const keys = {
    links: { bus: { serial: "no-such-port" } },
    transmitters: { tx: { channel: 27, mask: "simple", meters } },
  };
  const daemon = await launch([
    "run",
    "--config",
    configFile({ ...keys, site: { id: "ridge", name: "x".repeat(20_000) } }),
  ]);
  daemon.child.stdout.pause();
  for (let i = 0; i < 50; i++) await daemon.post("/api/v1/transmitters/tx/maintenance", { for: "1h" });
  const dropped = /^maskwatch_log_dropped_lines_total (\d+)/m.exec(await daemon.metrics())[1];
  expect(Number(dropped)).toBeGreaterThan(0);
  daemon.child.stdout.resume();
  await expect.poll(() => daemon.lines.at(-1)).toContain(`${dropped} log lines were dropped`);
});

test("a broker that a reload takes out of the config is not left saying that the site is online", async () => {
  const { url } = await testBroker();
  const heard = await subscriber(url);
  const dir = scratchDir();
  const daemon = await runDaemon({ mqtt: { url } }, dir);
  await expect.poll(() => heard.texts("/status")).toEqual(["online"]);
  configFile({}, dir);
  daemon.child.kill("SIGHUP");
  await expect.poll(() => heard.texts("/status")).toEqual(["online", "offline"]);
});
