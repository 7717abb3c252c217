import { execFile } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { packagePath } from "../../src/base/package.js";
import { scratchDir, scratchFile } from "../support/cli.js";
import { configFile, launch } from "../support/daemon.js";

const ROOT = packagePath("");
/** It fails if any dependency does not accept this Node. */
const INSTALL = ["install", "--prefer-offline", "--no-audit", "--engine-strict"];
const manifest = (folder: string) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

async function run(cwd: string, command: string, args: string[], env = {}) {
  // npm's own variables would point the inner npm back at this checkout.
  const outer = Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|config_(local_)?prefix)/.test(name),
  );
  return (await promisify(execFile)(command, args, { cwd, env: { ...Object.fromEntries(outer), ...env } })).stdout;
}

/** Hands SQLite's install script the binary that `npm ci` compiled, as a published prebuilt file would. */
async function prebuiltSqlite() {
  const [folder, sqlite] = [scratchDir(), packagePath("node_modules/better-sqlite3")];
  const target = `node-v${process.versions.modules}-${process.platform}-${process.arch}`;
  const archive = join(folder, `better-sqlite3-v${manifest(sqlite).version}-${target}.tar.gz`);
  await run(sqlite, "tar", ["czf", archive, "build/Release/better_sqlite3.node"]);
  return { npm_config_better_sqlite3_local_prebuilds: folder };
}

/** A repository of the working tree as it is now, committed or not. */
async function repository() {
  const folder = scratchDir();
  const files = (await run(ROOT, "git", ["ls-files", "-co", "--exclude-standard"])).trim().split("\n");
  for (const file of files) if (existsSync(join(ROOT, file))) cpSync(join(ROOT, file), join(folder, file));
  const identity = ["-c", "user.name=test", "-c", "user.email=test@example.com"];
  for (const args of [["init"], ["add", "."], [...identity, "commit", "-m", "Test"]]) await run(folder, "git", args);
  return folder;
}

async function tarball() {
  const folder = scratchDir();
  // The build is already there, and other tests are running it.
  const packed = await run(ROOT, "npm", ["pack", "--ignore-scripts", "--json", "--pack-destination", folder]);
  return join(folder, JSON.parse(packed)[0].filename);
}

async function inProject() {
  const project = join(scratchDir(), "elsewhere");
  mkdirSync(project);
  const { allowScripts } = manifest(ROOT);
  scratchFile("package.json", JSON.stringify({ private: true, allowScripts }), project);
  await run(project, "npm", [...INSTALL, await tarball()], await prebuiltSqlite());
  const entry = 'import { MASKS } from "maskwatch"; console.log(MASKS.join())';
  expect(await run(project, process.execPath, ["--input-type=module", "-e", entry])).toContain("stringent");
  return { bin: join(project, "node_modules/.bin/maskwatch"), home: join(project, "node_modules/maskwatch") };
}

/** As docs/install.md has it. Given the URL itself, npm would fetch the build tools globally too, and not find them. */
async function globallyFromGit() {
  const [prefix, env] = [scratchDir(), await prebuiltSqlite()];
  const url = `git+file://${await repository()}`;
  const packed = (await run(prefix, "npm", ["pack", "--silent", "--prefer-offline", url], env)).trim();
  const scripts = `--allow-scripts=${Object.keys(manifest(ROOT).allowScripts).join()}`;
  await run(prefix, "npm", [...INSTALL, "--global", "--prefix", prefix, scripts, `./${packed}`], env);
  return { bin: join(prefix, "bin/maskwatch"), home: join(prefix, "lib/node_modules/maskwatch") };
}

test.each([
  ["in a project, from npm pack's tarball", inProject],
  ["globally, from a git URL", globallyFromGit],
])("installed %s, the demo and a site with a profile run", { timeout: 400_000 }, async (_, install) => {
  const { bin, home } = await install();
  expect((await run(home, bin, ["--version"])).trim()).toBe(manifest(ROOT).version);
  expect(existsSync(join(home, "systemd/maskwatch.service"))).toBe(true);

  const demo = await launch(["demo", "--port", "0"], {}, bin);
  await expect.poll(async () => (await demo.json("/api/v1/status")).transmitters[0].verdict).toBe("pass");
  const page = await (await fetch(demo.url)).text();
  const script = await fetch(new URL(/<script[^>]* src="([^"]+)"/.exec(page)[1], `${demo.url}/`));
  expect([script.status, script.headers.get("content-type")]).toEqual([200, expect.stringContaining("javascript")]);
  expect(await demo.stop()).toBe(0);

  const meters = { mains: { driver: "modbus", profile: "eastron-sdm120", link: "bus", every: "50ms" } };
  const keys = { links: { bus: { serial: "absent" } }, transmitters: { tx: { channel: 27, mask: "simple", meters } } };
  const site = await launch(["run", "--config", configFile(keys)], {}, bin);
  // This message comes from the serial binding, so it has loaded.
  const lastError = async () => (await site.json("/api/v1/status")).transmitters[0].devices[0].lastError?.message;
  await expect.poll(lastError).toContain("does not exist");
  expect(await site.stop()).toBe(0);
});
