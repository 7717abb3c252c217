import { execFileSync } from "node:child_process";
import { expect, test } from "vitest";
import { ScpiSimulator } from "../../src/simulator/scpi.js";
import { modelled } from "../support/analyzers.js";
import { subscriber } from "../support/broker.js";
import { metric, runDaemon } from "../support/daemon.js";
import { tcpServer } from "../support/net.js";
import { mosquitto } from "./support/mosquitto.js";
import { pymodbus } from "./support/pymodbus.js";

test("the built daemon reads pymodbus on a serial port, and raises and clears a violation on Mosquitto and in /metrics", async () => {
  const [amplifier, broker] = await Promise.all([pymodbus("serial", { input: [4987, 12, 415] }), mosquitto()]);
  const { station, frontEnd } = modelled();
  const instrument = new ScpiSimulator(frontEnd, "rigol-dsa");
  const bench = await tcpServer((socket) => instrument.serve(socket));
  const heard = await subscriber(broker.url);
  const tenths = (input: number) => ({ input, scale: 0.1 });
  const points = { forward_power: tenths(0), reflected_power: tenths(1), temperature: tenths(2) };
  const daemon = await runDaemon({
    mqtt: { url: broker.url },
    links: { bus: { ...amplifier.link, timeout: "10s" }, bench: { tcp: bench.address, timeout: "10s" } },
    transmitters: {
      k27ab: {
        channel: 27,
        mask: "stringent",
        licensedPower: "500 W",
        meters: { amplifier: { driver: "modbus", link: "bus", unit: 1, every: "100ms", staleAfter: "30s", points } },
        analyzer: { driver: "scpi", link: "bench", every: "200ms", staleAfter: "30s" },
        alarms: { raiseAfter: "300ms", clearAfter: "300ms" },
      },
    },
  });
  const violation = async () => metric(await daemon.metrics(), "maskwatch_alarm_active", { alarm: "mask_violation" });
  const events = () => heard.all("ridge/events").filter(({ alarm }) => alarm === "mask_violation");

  await expect
    .poll(() => heard.last("ridge/k27ab/state"))
    .toMatchObject({ verdict: "pass", readings: { forward_power: { value: 498.7, unit: "W" } } });
  expect(heard.texts("ridge/status")).toEqual(["online"]);

  station.set("overdrive", true);
  await expect.poll(events).toMatchObject([{ type: "raised", severity: "critical", transmitter: "k27ab" }]);
  await expect.poll(() => heard.last("alarms/mask_violation")?.active).toBe(true);
  expect(await violation()).toBe(1);
  const failing = await daemon.metrics();
  expect(metric(failing, "maskwatch_mask_margin_db")).toBeLessThan(0);
  expect(String(execFileSync("promtool", ["check", "metrics"], { input: failing }))).toBe("");

  station.set("overdrive", false);
  await expect.poll(events).toMatchObject([{ type: "raised" }, { type: "cleared" }]);
  await expect.poll(() => heard.last("alarms/mask_violation")?.active).toBe(false);
  expect(await violation()).toBe(0);

  expect(await daemon.stop()).toBe(0);
  await expect.poll(() => heard.texts("ridge/status").at(-1)).toBe("offline");
});
