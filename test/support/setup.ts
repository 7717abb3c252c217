import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { serveModbus } from "../../src/simulator/modbus.js";
import { CLI } from "./cli.js";

/** `maskwatch setup` in a folder, up to where it prints its link. */
export async function launchSetup(cwd: string, ...flags: string[]) {
  const child = spawn(process.execPath, [CLI, "setup", "--port", "0", ...flags], { cwd });
  const closed = once(child, "close");
  onTestFinished(async () => void (child.kill("SIGKILL"), await closed));
  let said = "";
  child.stderr.on("data", (chunk) => (said += chunk));
  const link = await new Promise<string>((resolve, reject) => {
    createInterface(child.stdout).on("line", (line) => line.includes("#key=") && resolve(line.trim()));
    closed.then(() => reject(new Error(said)));
  });
  return { link, child, closed };
}

/** A Waveshare input box on a transmitter's remote port: 2 V at 500 W forward on input 3, and reflected on input 4. */
export function serveInputBox(stream, station, framing: "rtu" | "tcp") {
  const millivolts = (watts: number) => Math.round(2000 * Math.sqrt(watts / 500));
  const device = () => {
    const { forwardW, reflectedW } = station.meters();
    return { input: [0, 0, millivolts(forwardW), millivolts(reflectedW), 0, 0, 0, 0] };
  };
  serveModbus(stream, { framing, device });
}
