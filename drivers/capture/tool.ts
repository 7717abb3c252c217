/** Runs a capture tool for its standard output: with no shell, by a deadline, and for only so many bytes. */
import { spawn } from "node:child_process";
import { settlesWithin } from "../../src/base/clock.js";
import { codeOf, messageOf } from "../../src/base/errors.js";
import { formatDuration } from "../../src/base/format.js";
import { oneAtATime } from "../../src/base/turns.js";
import { DeviceError } from "../contract.js";
import type { DriverContext } from "../driver.js";

/** To let go of the receiver, before it is killed. */
const GRACE_MS = 800;
const MOST_SAID = 300;
/** The rest of the environment holds the daemon's secrets. */
const PASSED_ON = /^(PATH|HOME|LANG|TMPDIR|LD_LIBRARY_PATH|(SOAPY|UHD)_\w+)$/;

/** Transmitters may share a receiver, and only one tool can have it open. */
const inTurn = oneAtATime();

export interface Run {
  command: readonly [program: string, ...string[]];
  wantedBytes: number;
  timeoutMs: number;
}

type Context = Pick<DriverContext, "clock" | "signal">;

export const runTool = (run: Run, context: Context): Promise<Buffer> => inTurn(() => runNow(run, context));

async function runNow({ command, wantedBytes, timeoutMs }: Run, { clock, signal }: Context): Promise<Buffer> {
  const [program, ...args] = command;
  const stopped = new DeviceError("closed", `${program} is no longer run.`);
  if (signal.aborted) throw stopped;
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => PASSED_ON.test(name)));
  // In a group of its own, so that whatever it starts ends with it.
  const child = spawn(program, args, { stdio: ["ignore", "pipe", "pipe"], env, detached: true });
  const ended = new Promise((resolve) => child.once("exit", resolve).once("error", resolve));
  const bytes = Buffer.allocUnsafe(wantedBytes);
  let [count, said] = [0, ""];
  const lastWords = (): string =>
    said
      .replace(/[\s\p{Cc}]+/gu, " ")
      .trim()
      .replace(/^.+$/, ' It said: "$&"');
  let letGo = (): void => undefined;
  try {
    await new Promise<void>((resolve, reject) => {
      const abort = (): void => reject(stopped);
      const cancel = clock.after(timeoutMs, () => {
        const late = `${program} gave ${count} of ${wantedBytes} bytes in ${formatDuration(timeoutMs)}, and was stopped.`;
        reject(new DeviceError("timeout", `${late} Check the receiver's cable.${lastWords()}`));
      });
      signal.addEventListener("abort", abort);
      letGo = () => {
        cancel();
        signal.removeEventListener("abort", abort);
      };
      child.on("error", (error) => {
        const why =
          codeOf(error) === "ENOENT" ? "it was not found. Install it, or give its whole path" : messageOf(error);
        reject(new DeviceError("connect", `Cannot run ${program}: ${why}.`));
      });
      child.stderr.on("data", (chunk: Buffer) => (said = (said + chunk.toString()).slice(-MOST_SAID)));
      child.stdout.on("data", (chunk: Buffer) => {
        count += chunk.copy(bytes, count);
        if (count === wantedBytes) resolve();
      });
      child.on("close", (code, killedBy) => {
        if (code === 0 && count > 0) return resolve();
        const how =
          code === 0 ? "wrote no samples to standard output" : `failed (${killedBy ?? `exit code ${code ?? "?"}`})`;
        const fix = "Check that the receiver is plugged in, and that this user may use it.";
        reject(new DeviceError("connect", `${program} ${how}. ${fix}${lastWords()}`));
      });
    });
    return bytes.subarray(0, count);
  } finally {
    letGo();
    child.stdout.destroy();
    signalGroup(child.pid, "SIGTERM");
    await settlesWithin(clock, GRACE_MS, ended);
    signalGroup(child.pid, "SIGKILL");
    child.stderr.destroy();
  }
}

function signalGroup(pid: number | undefined, signal: NodeJS.Signals): void {
  try {
    if (pid) process.kill(-pid, signal);
  } catch {
    // All of it has ended.
  }
}
