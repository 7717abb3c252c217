/** Finds files that are new or changed, and finished. It polls, since network shares send no change events. */
import { readdir, stat } from "node:fs/promises";
import { join } from "node:path";

/** Unfinished downloads, editors' copies, and the screenshots and state files that analyzers save beside a trace. */
const NOT_A_TRACE = /^[.~]|~$|\.(tmp|temp|part|partial|filepart|crdownload|swp|png|jpe?g|bmp|gif|pdf|sta|db|ini)$/i;
/** Past this many, a file is looked at only while its name is new or recently changed. */
const MOST_WATCHED = 500;
/** A share that is mounted late or comes back must not make its old files new. This allows for its clock. */
const OLDEST_NEW_MS = 3_600_000;

interface Seen {
  stamp: string;
  modifiedMs: number;
  /** When this stamp was first seen, until the file has been handed out. */
  changedMs?: number;
}

export class Folder {
  private seen: Map<string, Seen> | undefined;

  constructor(
    private readonly path: string,
    private readonly matches: (name: string) => boolean,
  ) {}

  /** The first look only takes stock: what is there already may be months old. */
  async look(nowMs: number, wallMs: number): Promise<void> {
    const before = this.seen;
    const names = await readdir(this.path).catch((error: unknown) => {
      // A folder that is made later holds only new files.
      this.seen ??= new Map();
      throw error;
    });
    const resting = new Set(
      this.byAge()
        .slice(0, -MOST_WATCHED)
        .flatMap(([name, seen]) => (seen.changedMs === undefined ? name : [])),
    );
    const now = new Map<string, Seen>();
    for (const name of names.filter((name) => !NOT_A_TRACE.test(name) && this.matches(name))) {
      const known = before?.get(name);
      if (known && resting.has(name)) {
        now.set(name, known);
        continue;
      }
      const status = await stat(join(this.path, name)).catch(() => undefined);
      if (!status?.isFile() || status.size === 0) continue;
      const stamp = `${status.size} ${status.mtimeMs}`;
      const changedMs = known || (before && status.ctimeMs > wallMs - OLDEST_NEW_MS) ? nowMs : undefined;
      now.set(name, known?.stamp === stamp ? known : { stamp, modifiedMs: status.mtimeMs, changedMs });
    }
    this.seen = now;
  }

  /** The oldest files that have changed, and have stayed as they are since `settledMs`. */
  take(settledMs: number, most: number): string[] {
    const ready = this.byAge()
      .filter(([, { changedMs = Infinity }]) => changedMs <= settledMs)
      .slice(0, most);
    for (const [, seen] of ready) seen.changedMs = undefined;
    return ready.map(([name]) => name);
  }

  private byAge(): [string, Seen][] {
    return [...(this.seen ?? [])].sort(([, a], [, b]) => a.modifiedMs - b.modifiedMs);
  }
}
