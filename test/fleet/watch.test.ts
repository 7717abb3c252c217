import { connect } from "node:net";
import { expect, test } from "vitest";
import { testBroker } from "../support/broker.js";
import { scratchDir } from "../support/cli.js";
import { metric } from "../support/daemon.js";
import { publisher, stateOf, testFleet } from "../support/fleet.js";
import { tcpServer } from "../support/net.js";

const PAT = { user: "pat" };
const STALE = {
  ...{ stale: true, air: "unknown", verdict: null, marginDb: null, devices: [{ up: false }] },
  readings: { forward_power: { value: null, quality: "stale" } },
};

test("a site that goes offline is stale at once, and lost unless it is soon back", async () => {
  const fleet = await testFleet((await testBroker()).url);
  await fleet.send("ridge/tx/state", stateOf());
  await fleet.send("ridge/tx/alarms/vswr", { active: true });
  await fleet.send("ridge/tx/alarms/heat", { active: false });
  expect(fleet.status().transmitters).toMatchObject([{ verdict: "pass", readings: { vswr: { ageMs: 100 } } }]);
  expect(metric(await fleet.metrics(), "maskwatch_forward_power_watts", { site: "ridge" })).toBe(500);

  await fleet.send("ridge/status", "offline");
  await fleet.pass(18);
  await fleet.send("ridge/status", "online");
  await fleet.pass(5);
  expect([fleet.contacts(), fleet.events()]).toEqual([{ ridge: "online" }, []]);
  expect(fleet.status().transmitters).toMatchObject([STALE]);

  await fleet.send("ridge/tx/state", stateOf());
  await fleet.send("ridge/status", "offline");
  expect(fleet.status().transmitters).toMatchObject([{ ...STALE, alarms: [{ active: true, frozen: true }] }]);
  await fleet.pass(22);
  expect(fleet.status().transmitters[0].sweep.ageMs).toBe(22_200);
  expect(fleet.status().alarms).toMatchObject([{ site: "ridge", alarm: "site_lost", severity: "critical" }]);
  const metrics = await fleet.metrics();
  expect(metrics).not.toMatch(/forward_power|mask_verdict|mask_margin|on_air|device_up|heat/);
  expect(metric(metrics, "maskwatch_site_up")).toBe(0);
  for (const alarm of ["site_lost", "vswr"]) {
    expect(metric(metrics, "maskwatch_alarm_active", { site: "ridge", alarm })).toBe(1);
  }

  await fleet.send("ridge/status", "online");
  await fleet.pass(1);
  expect(fleet.events()).toEqual(["ridge site_lost raised", "ridge site_lost cleared"]);
});

test("silence loses a site: one that fell quiet, one only retained, and one only listed", async () => {
  const { url } = await testBroker();
  const publish = await publisher(url);
  await publish("dead/status", "online");
  await publish("dead/tx/state", stateOf({ time: "2099-01-01T00:00:00Z" }));
  const fleet = await testFleet(url, { sites: ["unborn"] });
  await expect.poll(() => fleet.status().transmitters).toMatchObject([STALE]);
  await fleet.send("quiet/tx/state", stateOf());
  await fleet.pass(30);
  expect(fleet.status().transmitters).toMatchObject([STALE, STALE]);
  await fleet.send("well/info", {});
  await fleet.send("quiet/tx/state", "{ not heard");
  await fleet.pass(29);
  expect(fleet.contacts()).toEqual({ dead: "waiting", quiet: "online", unborn: "waiting", well: "online" });
  await fleet.pass(3);
  expect(fleet.contacts()).toEqual({ dead: "lost", quiet: "lost", unborn: "lost", well: "online" });
});

test("a bridge's replay does not revive a dead site, and a late will does not lose a live one", async () => {
  const fleet = await testFleet((await testBroker()).url);
  const last = stateOf();
  await fleet.send("dead/tx/state", last);
  for (let replay = 0; replay < 3; replay++) {
    await fleet.send("dead/bridge", "1");
    await fleet.send("dead/status", "offline");
    await fleet.send("dead/tx/state", last);
    await fleet.send("dead/info", { time: last.time });
  }
  await fleet.send("live/status", "offline");
  await fleet.send("live/tx/state", stateOf());
  await fleet.send("live/tx/state", stateOf());
  await fleet.pass(22);
  expect(fleet.contacts()).toEqual({ dead: "lost", live: "online" });
});

test("a lost broker is one alarm, and sites have time to find it again", async () => {
  const broker = await testBroker();
  const fleet = await testFleet(broker.url);
  for (const site of ["a", "b", "c"]) await fleet.send(`${site}/tx/state`, stateOf());
  // Mosquitto sends each site's will as it shuts down.
  await fleet.send("c/status", "offline");
  await broker.close();
  await expect.poll(() => fleet.status().broker.connected).toBe(false);
  expect(fleet.status().transmitters).toMatchObject([STALE, STALE, STALE]);
  await fleet.pass(200);
  expect(fleet.events()).toEqual(["site broker_lost raised"]);

  await testBroker({}, broker.port);
  await fleet.reconnect();
  await fleet.pass(55);
  for (const site of ["a", "c"]) await fleet.send(`${site}/status`, "online");
  await fleet.pass(8);
  expect(fleet.events()).toEqual(["site broker_lost raised", "site broker_lost cleared", "b site_lost raised"]);
});

test("a broker that freezes is blamed, and not the sites", async () => {
  const { port } = await testBroker();
  let frozen = false;
  const relay = await tcpServer((near) => {
    const far = connect(port, "127.0.0.1").on("error", () => {});
    near.on("data", (bytes) => frozen || far.write(bytes)).on("close", () => far.destroy());
    far.on("data", (bytes) => near.write(bytes));
  });
  const fleet = await testFleet(`mqtt://${relay.address}`, { fleet: { quietAfter: "3s" } });
  await fleet.send("a/status", "online");
  frozen = true;
  await fleet.clock.advance(12_000);
  await expect.poll(() => fleet.status().broker.connected).toBe(false);
  await fleet.clock.advance(62_000);
  expect(fleet.events()).toEqual(["site broker_lost raised"]);
});

test("a broker that never stays long enough to lose a site is an alarm", async () => {
  const fleet = await testFleet((await testBroker()).url, { sites: ["dead"] });
  for (let turn = 0; turn < 4; turn++) {
    fleet.subscriber.connection.drop("a test");
    await expect.poll(() => fleet.status().broker.connected).toBe(false);
    fleet.watch.check();
    await fleet.reconnect();
    await fleet.pass(25);
  }
  expect(fleet.events()[0]).toBe("site broker_lost raised");
});

test("a refused subscription is a lost broker", async () => {
  let allowed = true;
  const { url } = await testBroker({ authorizeSubscribe: (_, filter, done) => done(null, allowed ? filter : null) });
  const fleet = await testFleet(url, { mqtt: { url, alarmAfter: "0s" } });
  allowed = false;
  fleet.subscriber.connection.drop("a test");
  const complaint = async () => (await fleet.clock.advance(100), fleet.status().alarms[0]?.message ?? "");
  await expect.poll(complaint).toContain("check its ACLs");
});

test("sites, their loss and being forgotten all outlive a restart, on a broker that kept nothing too", async () => {
  const [dir, { url }] = [scratchDir(), await testBroker()];
  const first = await testFleet(url, {}, dir);
  await first.send("ridge/info", { name: "Pine Ridge", url: "https://ridge.example/watch" });
  for (const site of ["ridge", "retired"]) await first.send(`${site}/status`, "offline");
  await first.send("mesa/status", "online", false);
  await first.pass(22);
  expect(() => first.watch.forget(first.sites.byId.get("mesa"), PAT)).toThrow("still publishing");
  first.watch.forget(first.sites.byId.get("retired"), PAT);
  await first.stop();

  const second = await testFleet(url, {}, dir);
  await second.pass(62);
  expect(second.contacts()).toEqual({ mesa: "lost", ridge: "lost" });
  expect(second.status().alarms.map(({ site }) => site)).toEqual(["ridge", "mesa"]);
  expect(second.events().filter((event) => event.startsWith("ridge"))).toEqual(["ridge site_lost raised"]);
  await second.stop();

  const third = await testFleet((await testBroker()).url, {}, dir);
  const ridge = { name: "Pine Ridge", url: "https://ridge.example/watch/", lastHeard: "2026-01-01T00:00:00.000Z" };
  expect(third.status().sites).toMatchObject([{ id: "mesa" }, { ...ridge, contact: "lost" }]);
  await third.send("retired/status", "online");
  expect(third.contacts().retired).toBe("online");
});
