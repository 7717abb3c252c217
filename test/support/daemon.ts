import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { onTestFinished } from "vitest";
import { stringify } from "yaml";
import { loadConfig } from "../../src/daemon/config.js";
import { CLI, scratchFile } from "./cli.js";

/** A config file for the site "ridge" on a free port, in a folder of its own unless one is given. */
export function configFile(keys: object = {}, dir?: string) {
  return scratchFile("site.yaml", stringify({ site: { id: "ridge" }, http: { port: 0 }, ...keys }), dir);
}

export const testConfig = (keys: object = {}) => loadConfig(configFile(keys)).config;

/** Starts the built program, and waits until it says where it listens. It is killed when the test ends. */
export async function launch(args: string[], env: Record<string, string> = {}, program = CLI) {
  const child = spawn(process.execPath, [program, ...args], { env: { ...process.env, ...env } });
  const closed = once(child, "close");
  const stop = async (signal: NodeJS.Signals = "SIGTERM") => {
    child.kill(signal);
    return (await closed)[0];
  };
  onTestFinished(async () => void (await stop("SIGKILL")));
  const lines: string[] = [];
  child.stderr.on("data", (chunk) => lines.push(String(chunk)));
  const url = await new Promise<string>((resolve, reject) => {
    createInterface(child.stdout).on("line", (line) => {
      lines.push(line);
      const found = /dashboard is at (https?:\/\/[^\s"]+)/.exec(line)?.[1];
      if (found) resolve(found);
    });
    closed.then(() => reject(new Error(`maskwatch ended:\n${lines.join("\n")}`)));
  });
  return {
    url,
    child,
    lines,
    stop,
    json: async (path: string) => (await fetch(url + path)).json(),
    post: (path: string, body: object) =>
      fetch(url + path, {
        method: "POST",
        headers: { "content-type": "application/json" },
        body: JSON.stringify(body),
      }),
    metrics: async () => (await fetch(`${url}/metrics`)).text(),
  };
}

export const runDaemon = (keys: object, dir?: string) => launch(["run", "--config", configFile(keys, dir)]);

/** The value of the first series of that name whose labels include each of those given. */
export function metric(text: string, name: string, labels: Record<string, string> = {}) {
  const wanted = Object.entries(labels).map(([key, value]) => `${key}="${value}"`);
  const line = text.split("\n").find((each) => each.startsWith(`${name}{`) && wanted.every((w) => each.includes(w)));
  return line === undefined ? undefined : Number(line.slice(line.lastIndexOf(" ")));
}
