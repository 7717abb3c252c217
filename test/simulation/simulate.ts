import { execFile } from "node:child_process";
import { join } from "node:path";

/** In a process of its own, since it replaces the clock. */
export const simulate = (...args: string[]) =>
  new Promise<{ code: unknown; text: string }>((resolve) => {
    execFile(process.execPath, [join(import.meta.dirname, "run.js"), ...args], (error, out, errors) =>
      resolve({ code: error?.code ?? 0, text: out + errors }),
    );
  });
