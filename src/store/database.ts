/** One SQLite connection: opening, migrating, cached statements and the two kinds of transaction. */
import { existsSync } from "node:fs";
import Sqlite from "better-sqlite3";
import { codeOf, InputError } from "../base/errors.js";
import { isoTime } from "../base/format.js";
import { APPLICATION_ID, MIGRATIONS } from "./schema.js";

export const FILE_NAME = "maskwatch.db";

/** A time for a file's name, such as 20260101T120000Z. */
export const fileStamp = (wallMs: number): string => isoTime(wallMs).replace(/[-:]|\.\d+/g, "");

/** Small, since a checkpoint holds up the event loop until it is synced. */
const CHECKPOINT_PAGES = 256;
const DURABLE = "PRAGMA synchronous = FULL; PRAGMA wal_autocheckpoint = 0";
const LAZY = `PRAGMA synchronous = NORMAL; PRAGMA wal_autocheckpoint = ${CHECKPOINT_PAGES}`;

/** Stored JSON that does not parse is damage that SQLite cannot see. */
export const isDamage = (error: unknown): boolean =>
  error instanceof SyntaxError || /^SQLITE_(CORRUPT|NOTADB)/.test(codeOf(error) ?? "");

export class Database {
  private readonly statements = new Map<string, Sqlite.Statement>();
  private readonly transaction: Sqlite.Transaction<(work: () => void) => void>;

  private constructor(readonly sqlite: Sqlite.Database) {
    this.transaction = sqlite.transaction((work: () => void) => work());
  }

  /** Creates or migrates the file. One that is not ours to write is refused before anything is written. */
  static open(path: string, migrations = MIGRATIONS): Database {
    // Closing a writable connection would fold a newer version's log into its file.
    if (existsSync(path)) Database.readOnly(path, migrations).close();
    return Database.connect(path, {}, (db) => {
      db.sqlite.exec(`PRAGMA journal_mode = WAL; PRAGMA journal_size_limit = 4194304; ${DURABLE}`);
      db.sqlite.exec("PRAGMA cache_size = -1000; PRAGMA temp_store = MEMORY");
      const from = db.version;
      if (from === migrations.length) return;
      db.durably(() => {
        for (const step of migrations.slice(from)) db.sqlite.exec(step);
        db.sqlite.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${migrations.length}`);
      });
    });
  }

  static readOnly(path: string, migrations = MIGRATIONS): Database {
    return Database.connect(path, { readonly: true, timeout: 2000 }, (db) => {
      if (db.version > migrations.length) {
        throw new InputError(
          `${path} was written by a newer maskwatch (format ${db.version}; this one reads up to ${migrations.length}), ` +
            "and has been left untouched. Upgrade maskwatch, or give another dataDir.",
        );
      }
      const ours = db.sqlite.pragma("application_id", { simple: true }) === APPLICATION_ID;
      if (!ours && db.value("SELECT count(*) FROM sqlite_schema")) {
        throw new InputError(`${path} is another program's database. Move it, or give another dataDir.`);
      }
    });
  }

  private static connect(path: string, options: Sqlite.Options, prepare: (db: Database) => void): Database {
    // Waiting on another program's write lock would stall polling, so that counts as a failing disk.
    const sqlite = new Sqlite(path, { timeout: 50, ...options });
    try {
      const db = new Database(sqlite);
      prepare(db);
      return db;
    } catch (error) {
      sqlite.close();
      throw error;
    }
  }

  get version(): number {
    return this.sqlite.pragma("user_version", { simple: true }) as number;
  }

  /** Gives the number of rows changed. */
  run(sql: string, ...values: unknown[]): number {
    return this.prepared(sql).run(...values).changes;
  }

  rows<Row>(sql: string, ...values: unknown[]): Row[] {
    return this.prepared(sql).all(...values) as Row[];
  }

  /** The first column of the first row, for statements that give a number. */
  value(sql: string, ...values: unknown[]): number | undefined {
    const statement = this.prepared(sql).pluck();
    return (statement.get(...values) as number | null | undefined) ?? undefined;
  }

  /** Synced before it returns, and never delayed by a checkpoint. */
  durably(work: () => void): void {
    this.transaction.immediate(work);
  }

  /** Outlives the process but perhaps not a power cut, and costs no sync of its own. */
  lazily(work: () => void): void {
    this.sqlite.exec(LAZY);
    try {
      this.transaction.immediate(work);
    } finally {
      this.sqlite.exec(DURABLE);
    }
  }

  close(): void {
    this.sqlite.close();
  }

  private prepared(sql: string): Sqlite.Statement {
    let statement = this.statements.get(sql);
    if (!statement) this.statements.set(sql, (statement = this.sqlite.prepare(sql)));
    return statement;
  }
}
