// Eight units on a pty whose far end answers as late as a 9600 baud line would.
import { existsSync, openSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { ReadStream } from "node:tty";
import { serveModbus } from "../../../dist/lib/src/simulator/modbus.js";
import { atMost, median } from "../support/figures.js";
import { withRig } from "../support/processes.js";
import { REGISTERS, registers, transmitterOn } from "./polling.js";

const UNITS = 8;
const BYTE_MS = 10 / 9.6;
const GAP_MS = 3.5 * BYTE_MS;
/** A request, the gap, and the reply. */
const EXCHANGE_MS = (8 + 5 + 2 * REGISTERS) * BYTE_MS + GAP_MS;

export const serial = ({ seconds = 20 }) =>
  withRig(async (rig) => {
    const ends = [join(rig.dir, "master"), join(rig.dir, "device")];
    const ptys = ends.map((end) => `pty,raw,echo=0,link=${end}`);
    await rig.start("socat", ptys, () => ends.every(existsSync));
    const askedMs = [];
    const send = (reply, _, stream) => {
      askedMs.push(performance.now());
      // A timer is too coarse to stand in for a wire.
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, EXCHANGE_MS);
      stream.write(reply);
    };
    const line = new ReadStream(openSync(ends[1], "r+"), { writable: true });
    rig.defer(() => line.destroy());
    serveModbus(line, { framing: "rtu", device: registers, send });
    // Asked for more often than the line allows, so that one round follows another with no wait.
    const units = Array.from({ length: UNITS }, (_, i) => [`t${i}`, transmitterOn("bus", i + 1, "200ms")]);
    const { status } = await rig.maskwatch({
      links: { bus: { serial: ends[0], baud: 9600 } },
      transmitters: Object.fromEntries(units),
    });
    await sleep(seconds * 1000);
    const roundMs = median(askedMs.slice(UNITS).map((ms, i) => ms - askedMs[i]));
    const down = (await status()).transmitters.filter(({ devices: [{ up }] }) => !up);
    if (down.length) throw new Error(`${down.length} units were not read.`);
    const wireMs = UNITS * (EXCHANGE_MS + GAP_MS);
    return {
      figures: { maskwatch: `${roundMs.toFixed(0)} ms a round`, "the wire": `${wireMs.toFixed(0)} ms` },
      targets: [atMost("time over the wire's", roundMs / wireMs, 1.1)],
    };
  });
