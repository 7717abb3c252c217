/** Answers from flags, or from the engineer. Each is checked as the config will check it. */
import { createInterface } from "node:readline";
import type { z } from "zod";
import { serialPorts } from "../../drivers/links/serial-ports.js";
import { InputError } from "../base/errors.js";
import * as s from "../base/schema.js";
import { portsText } from "../terminal/ports-text.js";

/** `notify.topic` is given as `--notify-key topic=…`. */
function flagOf(key: string): string {
  const [name = "", part] = key.split(".");
  return part ? `--${name}-key ${part}=…` : `--${name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

export class Interview {
  private readonly unused: Set<string>;
  private readonly terminal;
  private readonly lines;

  constructor(
    private readonly flags: Partial<Record<string, string>>,
    readonly asks: boolean,
  ) {
    this.unused = new Set(Object.keys(flags).filter((key) => flags[key] !== undefined));
    this.terminal = asks ? createInterface(process.stdin, process.stdout) : undefined;
    this.lines = this.terminal?.[Symbol.asyncIterator]();
  }

  async required<T>(key: string, question: string, schema: z.ZodType<T>): Promise<T> {
    const answer = await this.answer(key, `${question}: `, schema, true);
    if (answer === undefined) throw new InputError(`${question}: give it with ${flagOf(key)}. Nothing was written.`);
    return answer;
  }

  optional<T>(key: string, question: string, schema: z.ZodType<T>, fallback = "none"): Promise<T | undefined> {
    return this.answer(key, `${question} [${fallback}]: `, schema, false);
  }

  has(key: string): boolean {
    return this.flags[key] !== undefined;
  }

  tell(text: string): void {
    if (this.asks) console.log(text);
  }

  async showPorts(): Promise<void> {
    const ports = this.asks ? await serialPorts() : [];
    if (ports.length) console.log(portsText(ports));
  }

  checkAllUsed(): void {
    const [key] = this.unused;
    if (key) throw new InputError(`${flagOf(key)} does not apply to what was chosen. Nothing was written.`);
  }

  close(): void {
    this.terminal?.close();
  }

  private async answer<T>(
    key: string,
    prompt: string,
    schema: z.ZodType<T>,
    required: boolean,
  ): Promise<T | undefined> {
    const flag = this.flags[key];
    this.unused.delete(key);
    for (;;) {
      const given = flag ?? (await this.ask(prompt));
      if (given === undefined || (!required && /^(none)?$/i.test(given))) return undefined;
      const { value, problems } = s.parse(schema, given);
      if (!problems) return value;
      const message = problems.map((problem) => problem.message).join(" ");
      if (flag !== undefined) throw new InputError(`${flagOf(key)}: ${message}`);
      console.log(message);
    }
  }

  private async ask(prompt: string): Promise<string | undefined> {
    if (!this.terminal || !this.lines) return undefined;
    this.terminal.setPrompt(prompt);
    // A pipe may have ended while its lines still wait to be read.
    if (process.stdin.isTTY) this.terminal.prompt();
    else console.log(prompt);
    const line = await this.lines.next();
    if (line.done && process.stdin.isTTY) throw new InputError("\nStopped. Nothing was written.");
    return line.done ? undefined : line.value.trim();
  }
}
