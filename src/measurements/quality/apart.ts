/** Each capture is analysed in a new thread, so that polling never waits and its memory is given back. */
import { Worker } from "node:worker_threads";
import { DeviceError } from "../../../drivers/contract.js";
import type { DriverContext } from "../../../drivers/driver.js";
import { messageOf } from "../../base/errors.js";
import { packagePath } from "../../base/package.js";
import { oneAtATime } from "../../base/turns.js";
import type { Answer, Job, Measured } from "./worker.js";

const PROGRAM = packagePath("dist/lib/src/measurements/quality/worker.js");
const TIME_LIMIT_MS = 60_000;
const HEAP_MB = 128;

const inTurn = oneAtATime();

export function measureApart(job: Job, { clock, signal }: Pick<DriverContext, "clock" | "signal">): Promise<Measured> {
  return inTurn(async () => {
    signal.throwIfAborted();
    const worker = new Worker(PROGRAM, {
      workerData: job,
      env: {},
      execArgv: [],
      resourceLimits: { maxOldGenerationSizeMb: HEAP_MB },
    });
    let giveUp = (): void => undefined;
    const answered = new Promise<Answer>((resolve) => {
      giveUp = () => resolve({ error: `${job.name} could not be read and analysed in a minute. Check its disk.` });
      worker.once("message", resolve);
      worker.on("error", (error) => resolve({ error: `${job.name} could not be analysed: ${messageOf(error)}` }));
    });
    const cancel = clock.after(TIME_LIMIT_MS, giveUp);
    signal.addEventListener("abort", giveUp);
    const answer = await answered;
    cancel();
    signal.removeEventListener("abort", giveUp);
    worker.unref();
    void worker.terminate();
    if ("error" in answer) throw new DeviceError("garbled", answer.error);
    return answer;
  });
}
