import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { serveAscii } from "../../src/simulator/ascii.js";
import { serveModbus } from "../../src/simulator/modbus.js";
import { ScpiSimulator } from "../../src/simulator/scpi.js";
import { SimulatedMultiplex } from "../../src/simulator/transport-stream.js";
import { modelled } from "../support/analyzers.js";
import { maskwatch, scratchDir } from "../support/cli.js";
import { configFile } from "../support/daemon.js";
import { snmpAgent } from "../support/meters.js";
import { tcpServer } from "../support/net.js";
import { serialPort } from "../support/pty.js";
import { replay } from "../support/replay.js";
import { serveHttp } from "../support/transport-stream.js";

const OID = "1.3.6.1.4.1.32473.1.0";
const points = { forward_power: { oid: OID } };
const site = (devices, links = {}) =>
  configFile({ links, transmitters: { a: { channel: 27, mask: "simple", ...devices } } });
const linkTo = async (serve) => ({ tcp: (await tcpServer(serve)).address, timeout: "20s" });

async function record(config: string, env = {}) {
  const file = join(scratchDir(), "probe.json");
  await maskwatch(["probe", "--config", config, "--record", file], { env });
  const text = readFileSync(file, "utf8");
  expect(text).not.toMatch(new RegExp(`hush|${Buffer.from("hush").toString("hex")}`));
  return text;
}

test("every kind of device is recorded without its secrets, and replays to the same outcome", async () => {
  const port = await serialPort();
  serveModbus(port.device, { framing: "rtu", device: () => ({ input: [4987] }) });
  const analyzer = new ScpiSimulator(modelled().frontEnd);
  const agent = await snmpAgent({ values: () => ({ [OID]: "50 W" }), login: { community: "hush-1" } });
  const stream = new SimulatedMultiplex({ tsid: 7, shortName: "K27AB-D", lines: 480 }).next();
  const tuner = await serveHttp((_, response) => response.end(stream));
  const links = {
    bus: { serial: port.path, timeout: "20s" },
    text: await linkTo((socket) => serveAscii(socket, () => "T=41\r\n", true)),
    bench: await linkTo((socket) => analyzer.serve(socket)),
  };
  const meters = {
    amplifier: { driver: "modbus", link: "bus", points: { drive: { input: 0, scale: 0.1 } } },
    controller: { driver: "snmp", ...agent.keys, community: "hush-1", points },
    room: { driver: "ascii", link: "text", command: "T? ${KEY}", points: { temperature: { pattern: "T=(.*)" } } },
    air: { driver: "transport-stream", url: `${tuner.replace("//", "//me:hush@")}/hush?key=hush` },
  };
  const text = await record(site({ meters, analyzer: { driver: "scpi", link: "bench", average: 1 } }, links), {
    KEY: "hush-2",
  });
  const { recorded, replayed } = await replay(text);
  expect(recorded.slice(0, 4).map(({ readings }) => readings[0].value)).toEqual([498.7, 50, 41, 1]);
  expect(recorded[4].trace).toMatchObject({ rbwHz: 30e3 });
  expect(replayed).toEqual(recorded);
});

test("SNMP version 3 keeps its times and outcome, and none of its bytes", async () => {
  const login = { user: "hush-user", authPassword: "hush-password" };
  const { keys } = await snmpAgent({ values: () => ({ [OID]: 50 }), login });
  const { calls } = JSON.parse(await record(site({ meters: { m: { driver: "snmp", ...keys, ...login, points } } })));
  expect(calls[0].outcome.readings[0].value).toBe(50);
  expect(new Set(calls[0].traffic.flatMap(Object.keys))).toEqual(new Set(["ms", "what"]));
});

test("a file that is no recording is not overwritten", async () => {
  const config = site({});
  const { code, stderr } = await maskwatch(["probe", "--config", config, "--record", config]);
  expect([code, stderr]).toEqual([2, expect.stringMatching(/is not a recording/)]);
  expect(readFileSync(config, "utf8")).toContain("transmitters");
});
