import { expect, test } from "vitest";
import { subscriber } from "../support/broker.js";
import { maskwatch } from "../support/cli.js";
import { configFile, launch, metric, runDaemon } from "../support/daemon.js";
import { tcpServer } from "../support/net.js";
import { METER } from "../support/site.js";

const watching = (bus: object) => ({
  links: { bus },
  transmitters: {
    tx: { channel: 27, mask: "simple", meters: { amp: { ...METER, every: "50ms" } }, alarms: { raiseAfter: 0 } },
  },
});

test.each(["run", "validate"])("%s refuses a bad config with exit 2 and no stack", async (command) => {
  const { code, stderr } = await maskwatch([command, "--config", configFile({ sight: 1, http: { port: "x" } })]);
  expect(code).toBe(2);
  expect(stderr).toMatch(/2 errors:\n.*:4: http.port.*\n.*:5: sight: Unknown key/);
  expect(stderr).not.toMatch(/\n\s+at /);
});

test("a port in use is a clear error", async () => {
  const { port } = await tcpServer(() => {});
  const { code, stderr } = await maskwatch(["run", "--config", configFile({ http: { port } })]);
  expect([code, stderr]).toEqual([2, expect.stringContaining("http.port")]);
});

test("a serial port that is missing at start-up is an alarm, logged once", async () => {
  const daemon = await runDaemon(watching({ serial: "no-such-port" }));
  const polls = async () => metric(await daemon.metrics(), "maskwatch_device_polls_total");
  await expect.poll(polls).toBeGreaterThan(10);
  expect(metric(await daemon.metrics(), "maskwatch_alarm_active", { alarm: "device_lost", severity: "critical" })).toBe(
    1,
  );
  expect(await daemon.json("/healthz")).toMatchObject({ status: "ok" });
  expect(daemon.lines.filter((line) => line.includes("does not exist"))).toHaveLength(2);
});

test("SIGTERM ends it cleanly with a request and a broker both hanging", async () => {
  let asked = false;
  const silent = await tcpServer((socket) => socket.on("data", () => (asked = true)));
  const broker = await tcpServer(() => {});
  const daemon = await runDaemon({
    ...watching({ tcp: silent.address, timeout: "1h" }),
    mqtt: { url: `mqtt://${broker.address}` },
  });
  await expect.poll(() => asked).toBe(true);
  expect(await daemon.stop()).toBe(0);
  expect(daemon.lines.at(-1)).toContain("Stopped");
});

test("the demo judges its stations through the real drivers, and publishes to its own broker", async () => {
  const demo = await launch(["demo", "--port", "0", "--no-tour"]);
  const verdicts = async () => (await demo.json("/api/v1/status")).transmitters.map((each) => each.verdict);
  await expect.poll(verdicts).toEqual(["pass", "pass", "pass"]);
  const heard = await subscriber(/mqtt:\/\/\S+/.exec(demo.lines.join("\n"))[0]);
  await expect.poll(() => heard.last("k27ab/state")?.readings.forward_power.value).toBeCloseTo(500, -2);
  expect(await demo.stop()).toBe(0);
});
