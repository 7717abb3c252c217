// Measures each speed row of docs/testing.md beside its peer: npm run bench -- [ROW]... [--seconds N]
import { cpus, loadavg } from "node:os";
import { parseArgs } from "node:util";
import { messageOf } from "../../dist/lib/src/base/errors.js";
import { busy } from "./rows/busy.js";
import { fleet } from "./rows/fleet.js";
import { latency } from "./rows/latency.js";
import { memory } from "./rows/memory.js";
import { pace } from "./rows/pace.js";
import { polling, scale } from "./rows/polling.js";
import { quality } from "./rows/quality.js";
import { serial } from "./rows/serial.js";
import { check, verdict } from "./rows/verdict.js";

const ROWS = { polling, scale, verdict, pace, quality, latency, serial, memory, fleet, check, busy };
const LEAST_SECONDS = 10;

function usage(problem) {
  console.error(`${problem}\nUsage: npm run bench -- [${Object.keys(ROWS).join("|")}]... [--seconds N]`);
  process.exit(2);
}

function readArguments() {
  try {
    return parseArgs({ options: { seconds: { type: "string" } }, allowPositionals: true });
  } catch (error) {
    return usage(error.message);
  }
}

const { values, positionals } = readArguments();
const seconds = values.seconds === undefined ? undefined : Number(values.seconds);
if (values.seconds !== undefined && !(seconds >= LEAST_SECONDS && seconds < Infinity)) {
  usage(`--seconds takes a number of ${LEAST_SECONDS} or more.`);
}
for (const name of positionals) if (!Object.hasOwn(ROWS, name)) usage(`There is no row ${name}.`);
// Exiting stops whatever was started.
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => process.exit(2));

console.log(`Node ${process.version} on ${cpus().length} cores of ${cpus()[0].model}. Every device is simulated.`);
for (const name of positionals.length ? positionals : Object.keys(ROWS)) {
  console.log(`\n${name}`);
  try {
    const { figures, targets } = await ROWS[name]({ seconds });
    for (const [who, text] of Object.entries(figures)) console.log(`  ${who}: ${text}`);
    for (const { what, value, limit, holds } of targets) {
      console.log(`  ${holds ? "holds " : "MISSES"}  ${what}: ${Number(value.toPrecision(3))}, at most ${limit}`);
      if (!holds) process.exitCode ??= 1;
    }
    console.log(`  load average: ${loadavg()[0].toFixed(1)}`);
  } catch (error) {
    console.log(`  NOT MEASURED: ${messageOf(error)}`);
    process.exitCode = 2;
  }
}
