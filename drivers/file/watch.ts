/** A folder as a source of files. Nothing in it is changed or removed. */
import type { z } from "zod";
import { pause } from "../../src/base/clock.js";
import { codeOf } from "../../src/base/errors.js";
import { path, periodMs, text } from "../../src/base/schema.js";
import { DeviceError } from "../contract.js";
import type { DriverContext } from "../driver.js";
import { Folder } from "./folder.js";

const LONGEST_LOOK_MS = 1000;

export const folderKeys = {
  folder: path,
  /** File names, with * and ?. */
  pattern: text.default("*"),
  /** How long a file must stay unchanged to count as finished. */
  settle: periodMs.default(1000),
};

/** Gives a function that waits for new files, and names at most so many of them, oldest first. */
export async function watchFolder(
  options: z.output<z.ZodObject<typeof folderKeys>>,
  { clock, signal }: DriverContext,
  accept: (name: string) => boolean = () => true,
): Promise<(most: number) => Promise<[string, ...string[]]>> {
  const wild = options.pattern
    .replace(/[^\w*?]/g, "\\$&")
    .replace(/\*+/g, ".*")
    .replaceAll("?", ".");
  const pattern = new RegExp(`^${wild}$`, "i");
  const folder = new Folder(options.folder, (name) => pattern.test(name) && accept(name));
  const look = (): Promise<void> => folder.look(clock.monoMs(), clock.wallMs());
  // A missing folder fails the polls instead.
  await look().catch(() => undefined);
  return async (most) => {
    while (!signal.aborted) {
      await look().catch((error: unknown) => {
        const fix = "Check that it exists and that this user may read it.";
        throw new DeviceError("connect", `Cannot read the folder ${options.folder} (${codeOf(error) ?? ""}). ${fix}`);
      });
      const [first, ...rest] = folder.take(clock.monoMs() - options.settle, most);
      if (first !== undefined) return [first, ...rest];
      await pause(clock, Math.min(options.settle / 2, LONGEST_LOOK_MS), signal);
    }
    throw new DeviceError("closed", "The folder is no longer watched.");
  };
}
