/**
 * Captures are analysed by a worker, so that polling never waits. It is a process, since a thread that is stuck on a
 * dead disk cannot be killed and would keep the daemon from stopping. It ends when idle, which gives its memory back.
 */
import { type ChildProcess, fork } from "node:child_process";
import { DeviceError } from "../../../drivers/contract.js";
import type { DriverContext } from "../../../drivers/driver.js";
import { packagePath } from "../../base/package.js";
import { oneAtATime } from "../../base/turns.js";
import type { Answer, Job, Measured } from "./worker.js";

const PROGRAM = packagePath("dist/lib/src/measurements/quality/worker.js");
const TIME_LIMIT_MS = 60_000;
/** Starting a worker costs ten times what a capture does, so one is kept for captures that come close together. */
const IDLE_MS = 10_000;
const FLAGS = ["--max-old-space-size=128", "--max-semi-space-size=1"];

type Context = Pick<DriverContext, "clock" | "signal">;

const inTurn = oneAtATime();
let idle: { worker: ChildProcess; keep: () => void } | undefined;

/** Acts after the delay, or when the daemon stops. Gives what cancels it. */
function atLatest(delayMs: number, { clock, signal }: Context, action: () => void): () => void {
  const act = (): void => {
    cancel();
    action();
  };
  const cancelTimer = clock.after(delayMs, act);
  const cancel = (): void => {
    cancelTimer();
    signal.removeEventListener("abort", act);
  };
  signal.addEventListener("abort", act);
  return cancel;
}

function start(): ChildProcess {
  // No environment: it holds the daemon's secrets.
  const worker = fork(PROGRAM, {
    env: {},
    execArgv: FLAGS,
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  const lost = (): void => {
    if (idle?.worker === worker) idle = undefined;
    worker.emit("message", { error: "The analysis stopped short, perhaps for want of memory." } satisfies Answer);
  };
  return worker.on("error", lost).on("exit", lost);
}

function end(worker: ChildProcess): void {
  if (idle?.worker === worker) idle = undefined;
  worker.kill("SIGKILL");
}

async function measureNow(job: Job, context: Context): Promise<Measured> {
  context.signal.throwIfAborted();
  idle?.keep();
  const worker = idle?.worker ?? start();
  idle = undefined;
  const answer = await new Promise<Answer>((resolve) => {
    const cancel = atLatest(TIME_LIMIT_MS, context, () => {
      end(worker);
      resolve({ error: `${job.name} could not be read and analysed in a minute. Check its disk.` });
    });
    worker.once("message", (message: Answer) => {
      cancel();
      resolve(message);
    });
    worker.send(job);
  });
  if (worker.connected && !worker.killed) idle = { worker, keep: atLatest(IDLE_MS, context, () => end(worker)) };
  if ("error" in answer) throw new DeviceError("garbled", answer.error);
  return answer;
}

export const measureApart = (job: Job, context: Context): Promise<Measured> => inTurn(() => measureNow(job, context));
