import { execFile } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { packagePath } from "../../src/base/package.js";

export const CLI = packagePath("dist/src/cli.js");

/** Runs the built program to its end. */
export function maskwatch(
  args: string[],
  options: { input?: string | Buffer; env?: Record<string, string>; cwd?: string } = {},
) {
  return new Promise<{ code: number | null; stdout: string; stderr: string }>((resolve) => {
    const settings = { env: { ...process.env, ...options.env }, cwd: options.cwd, maxBuffer: 2 ** 28 };
    const child = execFile(process.execPath, [CLI, ...args], settings, (_, stdout, stderr) =>
      resolve({ code: child.exitCode, stdout, stderr }),
    );
    child.stdin?.on("error", () => {}).end(options.input);
  });
}

/** A folder that is removed when the test ends. */
export function scratchDir() {
  const dir = mkdtempSync(join(tmpdir(), "maskwatch-"));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true, maxRetries: 5 }));
  return dir;
}

export function scratchFile(name: string, content: string | Buffer, dir = scratchDir()) {
  writeFileSync(join(dir, name), content);
  return join(dir, name);
}
