import { createInterface } from "node:readline";
import { type Command, Option } from "commander";
import { InputError } from "../base/errors.js";
import { readInput } from "../base/files.js";
import { digestOf, hashPassword, newSecret } from "../web/access/passwords.js";

const SHORTEST = 8;
const LONGEST = 1024;

export function define(command: Command): void {
  command
    .description("hash a password, or make a token, for the config")
    .argument("[name]", "the user or token; with it, the lines for the config are printed")
    .addOption(new Option("--role <role>", "what they may do").choices(["viewer", "operator"]).default("viewer"))
    .option("--token", "make a bearer token for Prometheus or a script")
    .action(passwd);
}

/** With no output stream, readline edits the line but shows nothing. */
async function typedTwice(): Promise<string> {
  const terminal = createInterface({ input: process.stdin, terminal: true, historySize: 0 });
  const typed: string[] = [];
  process.stderr.write("Password: ");
  for await (const line of terminal) {
    if (typed.push(line) === 2) break;
    process.stderr.write("\nAgain: ");
  }
  terminal.close();
  process.stderr.write("\n");
  if (typed.length < 2) throw new InputError("No password was made.");
  if (typed[0] !== typed[1]) throw new InputError("The two passwords differ. Try again.");
  return typed[0] ?? "";
}

async function newPassword(): Promise<string> {
  const password = process.stdin.isTTY
    ? await typedTwice()
    : (readInput("-", 2 ** 20)
        .toString()
        .split(/\r?\n/)[0] ?? "");
  if (password.length < SHORTEST || password.length > LONGEST) {
    throw new InputError(`Give a password of ${SHORTEST} to ${LONGEST} characters, typed or on standard input.`);
  }
  return password;
}

async function passwd(name: string | undefined, { role, token }: { role: string; token?: boolean }): Promise<void> {
  const s = await import("../base/schema.js");
  const problem = name === undefined ? undefined : s.parse(s.name, name).problems?.[0];
  if (problem) throw new InputError(problem.message);
  const secret = token ? newSecret() : await newPassword();
  const hash = token ? digestOf(secret) : await hashPassword(secret);
  const [section, key] = token ? ["tokens", "tokenHash"] : ["users", "passwordHash"];
  if (token) console.log(`# The token, shown only now. Keep it out of the config: ${secret}`);
  console.log(
    name === undefined ? hash : `http:\n  ${section}:\n    "${name}":\n      role: ${role}\n      ${key}: ${hash}`,
  );
  if (name !== undefined) console.error("Add that to the config, and restart maskwatch.");
}
