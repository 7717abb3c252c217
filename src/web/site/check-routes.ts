/** An uploaded file is judged in a process of its own, so it can neither stall polling nor swell the daemon. */
import { spawn } from "node:child_process";
import type { IncomingMessage, ServerResponse } from "node:http";
import { text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import type { Clock } from "../../base/clock.js";
import { packagePath } from "../../base/package.js";
import type { Services } from "../../monitor/services.js";
import type { CheckedUpload } from "../api/contract.js";
import { MOST_UPLOAD_BYTES } from "../api/limits.js";
import * as requests from "../api/requests.js";
import { chunksOf } from "../shell/input.js";
import { type Call, HttpError, route, type Route } from "../shell/route.js";
import type { Answer, Job } from "./check-process.js";
import { HTML_TYPE, reportReply } from "./report-routes.js";

const PROGRAM = packagePath("dist/lib/src/web/site/check-process.js");
const MOST_AT_ONCE = 2;
const HEAP_MB = 256;
const TIME_LIMIT_MS = 180_000;

async function judgeApart(job: Job, request: IncomingMessage, response: ServerResponse, clock: Clock): Promise<Answer> {
  // No environment: it holds the daemon's secrets, and this process reads a stranger's file.
  const child = spawn(process.execPath, [`--max-old-space-size=${HEAP_MB}`, PROGRAM, JSON.stringify(job)], {
    stdio: ["pipe", "pipe", "ignore"],
    env: {},
  });
  const gaveUp = new HttpError(422, "The file took too much time or memory. Judge it with `maskwatch check`.");
  const failed = new Promise<never>((_, reject) => {
    child.on("error", reject).on("exit", (code) => code === 0 || reject(gaveUp));
  });
  const kill = (): void => void child.kill("SIGKILL");
  const cancel = clock.after(TIME_LIMIT_MS, kill);
  response.once("close", kill);
  try {
    const sent = pipeline(chunksOf(request, MOST_UPLOAD_BYTES), child.stdin).catch((error: unknown) => {
      throw error instanceof HttpError ? error : gaveUp;
    });
    const [output] = await Promise.race([Promise.all([text(child.stdout), sent]), failed]);
    if (!output) throw gaveUp;
    const answer = JSON.parse(output) as Answer;
    if ("error" in answer) throw new HttpError(400, answer.error, {}, answer);
    return answer;
  } finally {
    cancel();
    kill();
  }
}

export function checkRoutes({ clock, config }: Pick<Services, "clock" | "config">): Route[] {
  let running = 0;
  async function judge(job: Job, { request, reply }: Pick<Call, "request" | "reply">): Promise<Answer> {
    if (running >= MOST_AT_ONCE) {
      throw new HttpError(429, "Other files are being judged. Try again in a moment.", { "retry-after": "2" });
    }
    running++;
    return judgeApart(job, request.raw, reply.raw, clock).finally(() => running--);
  }
  return [
    route("POST check", {
      summary: "Judge an analyzer's export. Nothing is kept",
      role: "viewer",
      query: requests.check,
      upload: true,
      handle: async (call) => (await judge(call.query, call)) as CheckedUpload,
    }),
    route("POST check/proof", {
      summary: "A proof of performance from an analyzer's export. Nothing is kept",
      role: "viewer",
      query: requests.checkProof,
      upload: true,
      produces: HTML_TYPE,
      async handle(call) {
        const { callSign, site, ...job } = call.query;
        const proof = { callSign, site, timeZone: config.site.timezone, madeMs: clock.wallMs() };
        const { html } = (await judge({ ...job, proof }, call)) as { html: string };
        return reportReply(call.reply, "proof.html", html);
      },
    }),
  ];
}
