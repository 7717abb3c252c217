import { expect, test } from "vitest";
import { FrontEnd } from "../../src/simulator/front-end.js";
import { SwitchSimulator } from "../../src/simulator/rf-switch.js";
import { TinySaSimulator } from "../../src/simulator/tinysa.js";
import { FOUR_POLES, SIX_POLES, switched } from "../../src/simulator/two-samples.js";
import { maskwatch } from "../support/cli.js";
import { configFile, metric, runDaemon } from "../support/daemon.js";
import { tcpServer } from "../support/net.js";
import { filterFile, legalStation, SPUR, TINYSA } from "../support/two-samples.js";

/** Two transmitters on adjacent channels, with both samples of each on one tinySA. */
async function site() {
  const [a, b] = [legalStation(27), legalStation(28)];
  const box = new SwitchSimulator("sp4t");
  const samples = switched(box, { 1: a.after, 2: a.before, 3: b.after, 4: b.before });
  const link = async (device) => ({ tcp: (await tcpServer((socket) => device.serve(socket))).address, timeout: "20s" });
  const transmitter = (station, port) => ({
    channel: station.amplifier.channel,
    mask: "stringent",
    alarms: { raiseAfter: "0s", clearAfter: "0s" },
    analyzer: {
      ...{ driver: "tinysa", link: "usb", every: "700ms", staleAfter: "60s", switch: "rf", port },
      beforeFilter: { port: port + 1, response: filterFile(station), every: "1s" },
    },
  });
  const keys = {
    links: { usb: await link(new TinySaSimulator(new FrontEnd([samples], TINYSA))), sw: await link(box) },
    switches: { rf: { driver: "mini-circuits", link: "sw", switch: "SP4TA" } },
    transmitters: { a: transmitter(a, 1), b: transmitter(b, 3) },
  };
  return { a, box, keys };
}

test("the built daemon passes, fails, doubts the filter and reports the switch, each for the right transmitter", async () => {
  const { a, box, keys } = await site();
  const daemon = await runDaemon(keys);
  const states = async () =>
    (await daemon.json("/api/v1/status")).transmitters.map(({ verdict, sweep, alarms }) =>
      [
        verdict,
        ...(sweep?.excludedChannels ?? []),
        ...alarms.flatMap((each) => (each.active ? each.message : [])),
      ].join(" "),
    );
  const soon = () => expect.poll(states, { interval: 200, timeout: 60_000 });

  await soon().toEqual(["pass", "pass"]);
  a.spur = SPUR;
  await soon().toEqual([
    expect.stringMatching(/^fail .*Over the stringent mask by [23]\.\d dB at 558\.[23].*spur/),
    "pass",
  ]);
  Object.assign(a, { spur: undefined, filter: FOUR_POLES });
  await soon().toEqual([expect.stringMatching(/^inconclusive .*no longer matches/), "pass"]);
  a.filter = SIX_POLES;
  await soon().toEqual(["pass", "pass"]);
  box.stuck = true;
  await soon().toEqual([expect.stringMatching(/Switch rf is stuck/), expect.stringMatching(/Switch rf is stuck/)]);

  const text = await daemon.metrics();
  const moves = ["a", "b"].map((transmitter) =>
    metric(text, "maskwatch_switch_moves_total", { transmitter, switch: "rf" }),
  );
  expect(moves[0] + moves[1]).toBe(box.moves);
}, 120_000);

test("probe holds each port too", async () => {
  const { box, keys } = await site();
  const probe = () => maskwatch(["probe", "--config", configFile(keys), "--transmitter", "b"]);
  expect(await probe()).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/whole stringent mask.*PASS \(estimate\)/s),
  });
  box.stuck = true;
  expect((await probe()).stdout).toMatch(/FAILED: Switch rf is stuck: told to go to port 3, it is on port 4/);
});
