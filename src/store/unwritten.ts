/**
 * The state that the database would not take, in a file beside it. Without this, a restart would go back to the
 * database's last word, in which an alarm that has since cleared is still acknowledged.
 */
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import type { Entry } from "./state.js";

const entriesSchema = z.array(z.tuple([z.string(), z.string().nullable()]));

export class UnwrittenFile {
  private readonly path: string;

  constructor(dataDir: string) {
    this.path = join(dataDir, "maskwatch.unwritten");
  }

  /** Undefined where there were changes, and they have been lost. */
  read(): Entry[] | undefined {
    try {
      return entriesSchema.safeParse(JSON.parse(readFileSync(this.path, "utf8"))).data;
    } catch (error) {
      return error instanceof SyntaxError ? undefined : [];
    }
  }

  write(entries: readonly Entry[]): void {
    try {
      writeFileSync(this.path, JSON.stringify(entries), { flush: true });
    } catch {
      // On a full disk the file is left empty, which still says that something was lost.
    }
  }

  remove(): void {
    try {
      rmSync(this.path, { force: true });
    } catch {
      this.write([]);
    }
  }
}
