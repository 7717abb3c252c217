import { spawn } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { expect, onTestFinished } from "vitest";
import { packagePath } from "../../../src/base/package.js";
import type { ModbusMap } from "../../../src/simulator/modbus.js";
import { scratchDir } from "../../support/cli.js";

/** Two serial ports joined back to back. */
async function nullModem() {
  const dir = scratchDir();
  const ends = [join(dir, "master"), join(dir, "device")];
  const socat = spawn(
    "socat",
    ends.map((end) => `pty,raw,echo=0,link=${end}`),
  );
  onTestFinished(() => void socat.kill());
  await expect.poll(() => ends.every(existsSync)).toBe(true);
  return ends;
}

const byAddress = (values: ModbusMap) =>
  Object.fromEntries(Object.entries(values).map(([table, entries]) => [table, { ...entries }]));

/**
 * Debian's pymodbus as one unit with addresses 0 to 999, until the test ends.
 * `link` holds the config keys that reach it, and `set` changes values while it runs.
 */
export async function pymodbus(transport: "serial" | "tcp" | "rtu-over-tcp", values: ModbusMap, unit = 1) {
  const [ours, serial] = transport === "serial" ? await nullModem() : [];
  const python = spawn("/usr/bin/python3", [packagePath("test/interop/support/pymodbus.py")]);
  onTestFinished(() => void python.kill());
  let errors = "";
  python.stderr.on("data", (chunk) => (errors += chunk));
  const lines = createInterface(python.stdout)[Symbol.asyncIterator]();
  const tell = async (message: object) => {
    python.stdin.write(`${JSON.stringify(message)}\n`);
    const { value, done } = await lines.next();
    if (done) throw new Error(`pymodbus ended: ${errors}`);
    return value;
  };
  const port = await tell({ serial, unit, framing: transport === "tcp" ? "tcp" : "rtu", values: byAddress(values) });
  return {
    link: ours ? { serial: ours } : { tcp: `127.0.0.1:${port}` },
    set: async (changed: ModbusMap) => void (await tell(byAddress(changed))),
  };
}
