/** A site's config file, for the commands that write it. The daemon never does. */
import * as fs from "node:fs";
import { dirname, join } from "node:path";
import { codeOf, InputError, messageOf } from "../../base/errors.js";
import { readInput } from "../../base/files.js";
import { decodeText } from "../../base/text.js";
import { MAX_CONFIG_BYTES, readDocument } from "../../config/document.js";
import { type Draft, isSame } from "../../config/draft.js";
import type { Loaded } from "../../config/load.js";
import type { Config } from "../../config/schema.js";
import { secretsFolder } from "../../config/secrets.js";
import type { NotifyConfig } from "../../outputs/notify/config.js";
import { digestOf } from "../../web/access/passwords.js";
import type { HttpConfig } from "../../web/config.js";
import { HEADING, withExamples } from "./layout.js";
import { parted, type Parted } from "./secrets.js";
import { draftOf, edited } from "./yaml.js";

export type SiteConfig = Config & NotifyConfig & { http: HttpConfig };

/** Reads a config as the daemon will. */
export type Load = (file: string, env?: NodeJS.ProcessEnv, draft?: Buffer) => Loaded<SiteConfig>;

const bytesOf = (file: string): Buffer => (fs.existsSync(file) ? readInput(file, MAX_CONFIG_BYTES) : Buffer.alloc(0));

/** The file is whole, old or new, whenever the power goes. It keeps its owner and its mode, and a link stays a link. */
function replace(file: string, text: string): void {
  const old = fs.statSync(file, { throwIfNoEntry: false });
  const target = old ? fs.realpathSync(file) : file;
  const next = `${target}.${process.pid}.draft`;
  try {
    fs.writeFileSync(next, text, { flag: "wx", mode: old ? 0o600 : 0o644, flush: true });
    if (old && process.getuid?.() === 0) fs.chownSync(next, old.uid, old.gid);
    if (old) fs.chmodSync(next, old.mode & 0o777);
    fs.renameSync(next, target);
  } finally {
    fs.rmSync(next, { force: true });
  }
}

export class ConfigFile {
  readonly draft: Draft;
  readonly revision: string;
  private readonly text: string;
  private readonly lineEnd: string;

  /** With `afresh`, what the file holds is to be replaced. */
  constructor(
    readonly path: string,
    private readonly loader: Load,
    afresh = false,
  ) {
    const bytes = bytesOf(path);
    this.revision = digestOf(bytes);
    this.text = afresh ? "" : decodeText(bytes);
    this.lineEnd = !afresh && bytes.includes("\r\n") ? "\r\n" : "\n";
    const { data, findings } = readDocument(Buffer.from(this.text), process.env);
    const broken = findings.filter(({ key }) => data === undefined || key);
    if (broken.length) {
      const lines = broken.map(({ line, key, message }) => `${path}:${line}: ${key && `${key}: `}${message}`);
      throw new InputError([...lines, "Mend that first, so that nothing in the file is lost."].join("\n"));
    }
    this.draft = draftOf(this.text);
  }

  get isNew(): boolean {
    return !this.text.trim();
  }

  textOf(draft: Draft): string {
    return this.render(this.parted(draft));
  }

  /** Throws a ConfigError. `pick` takes a part of the draft, so that the rest need not be finished. */
  load(draft: Draft, pick?: (whole: Draft) => Draft): Loaded<SiteConfig> {
    const parts = this.parted(draft);
    const text = pick ? JSON.stringify(pick(parts.draft)) : this.render(parts);
    return this.loader(this.path, { ...process.env, ...parts.secrets }, Buffer.from(text));
  }

  /** Writes all of it, or nothing. */
  save(draft: Draft): Loaded<SiteConfig> {
    const loaded = this.load(draft);
    if (digestOf(bytesOf(this.path)) !== this.revision) {
      throw new InputError(`${this.path} was changed meanwhile by something else. Start again, to keep that change.`);
    }
    if (!this.isNew && isSame(draft, this.draft)) return loaded;
    const parts = this.parted(draft);
    const text = this.render(parts).replaceAll("\n", this.lineEnd);
    const written: string[] = [];
    try {
      fs.mkdirSync(dirname(this.path), { recursive: true });
      for (const [name, secret] of Object.entries(parts.secrets)) {
        fs.mkdirSync(secretsFolder(this.path), { recursive: true, mode: 0o700 });
        fs.writeFileSync(this.secretPath(name), `${secret}\n`, { flag: "wx", mode: 0o600, flush: true });
        written.push(this.secretPath(name));
      }
      replace(this.path, text);
    } catch (error) {
      for (const path of written) fs.rmSync(path);
      const fix = codeOf(error) === "EACCES" ? "Run this with sudo, or choose" : "Choose";
      throw new InputError(`Cannot write ${this.path}: ${messageOf(error)}. ${fix} another place with --config.`);
    }
    return loaded;
  }

  private secretPath(name: string): string {
    return join(secretsFolder(this.path), name);
  }

  private parted(draft: Draft): Parted {
    return parted(draft, this.draft, (name) => name in process.env || fs.existsSync(this.secretPath(name)));
  }

  private render({ draft }: Parted): string {
    return withExamples((this.isNew ? HEADING : "") + edited(this.text, draft), draft, this.isNew, dirname(this.path));
  }
}
