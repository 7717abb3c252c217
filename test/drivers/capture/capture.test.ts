import { chmodSync, existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { RECEIVERS } from "../../../drivers/capture/index.js";
import { systemClock } from "../../../src/base/clock.js";
import { parse } from "../../../src/base/schema.js";
import { scratchDir, scratchFile } from "../../support/cli.js";
import { ManualClock } from "../../support/clock.js";

const RAW = { sampleRate: "8MHz", datatype: "cs8" };

async function receiver(driver: string, keys: object, clock: unknown = systemClock) {
  const closing = new AbortController();
  onTestFinished(() => closing.abort());
  const options = parse(RECEIVERS[driver].options, keys).value;
  const made = await RECEIVERS[driver].create(options, { clock, signal: closing.signal } as never);
  return { record: () => made.record(551e6) as Promise<{ bytes: Buffer; name: string }>, closing };
}

function script(name: string, text: string, dir = scratchDir()) {
  const path = scratchFile(name, `#!/bin/sh\n${text}\n`, dir);
  chmodSync(path, 0o755);
  return path;
}

test.each([
  ["hackrf_transfer", { device: "a1b2" }, "-d a1b2 -r - -f 551000000 -s 12000000 -a 0 -l 16 -g 16 -n 300000", "ci8"],
  ["airspy_rx", { center: "550.5MHz" }, "-r - -f 550.5 -a 10000000 -t 2 -g 10 -n 250000", "ci16_le"],
  ["rx_sdr", { gain: "LNA=4" }, "-f 551000000 -s 10000000 -g LNA=4 -F CS16 -n 250000 -", "ci16_le"],
])("%s is told to receive, and is given no secrets", async (driver, keys, args, datatype) => {
  const dir = scratchDir();
  script(driver, 'printf %s "$*$SECRET"', dir);
  vi.stubEnv("PATH", dir).stubEnv("SECRET", "hunter2");
  onTestFinished(() => void vi.unstubAllEnvs());
  const recording = await (await receiver(driver, keys)).record();
  expect({ ...recording, bytes: String(recording.bytes) }).toMatchObject({ bytes: args, datatype });
});

test.each([
  [["hackrf_transfer", "-t", "a.iq"]],
  [["/usr/bin/hackrf_transfer", "-Bc127"]],
  [["nice", "hackrf_transfer", "-r", "-", "-tfile"]],
  [["sh", "-c", "hackrf_transfer -c 100"]],
  [["/opt/uhd/tx_samples_from_file"]],
  [["my_sdr", "--tx-gain=3"]],
])("%j is refused", (command) => {
  expect(parse(RECEIVERS.command.options, { ...RAW, command }).problems[0].message).toMatch(/would transmit/);
});

test("flags that only look like transmitting are allowed, and a command line as text is not", () => {
  const problems = (command: unknown) => parse(RECEIVERS.command.options, { ...RAW, command }).problems;
  expect([problems(["airspy_rx", "-t", 2]), problems(["sh", "-c", "hackrf_transfer -r -"])]).toEqual([
    undefined,
    undefined,
  ]);
  expect(problems("hackrf_transfer -r -")[0].message).toMatch(/a list/);
});

test("arguments meet no shell, and an endless tool is cut off", async () => {
  const echoed = await (await receiver("command", { ...RAW, command: ["echo", "$HOME; *"] })).record();
  expect(String(echoed.bytes)).toBe("$HOME; *\n");
  expect((await (await receiver("command", { ...RAW, command: ["yes"] })).record()).bytes).toHaveLength(400_000);
});

test.each([
  [["no-such-capture-tool"], /was not found/],
  [["true"], /wrote no samples/],
  [["sh", "-c", "printf abc; echo No board found >&2; exit 1"], /exit code 1.*It said: "No board found"/],
])("%j fails in words", async (command, message) => {
  await expect((await receiver("command", { ...RAW, command })).record()).rejects.toThrow(message);
});

test("a tool that hangs and ignores being asked is killed, and the next has its turn", async () => {
  const [dir, clock] = [scratchDir(), new ManualClock()];
  const pidFile = join(dir, "pid");
  const tool = script("tool", `trap '' TERM; echo $$ > ${pidFile}.new; mv ${pidFile}.new ${pidFile}; sleep 600`, dir);
  const stuck = (await receiver("command", { ...RAW, command: [tool] }, clock)).record().catch(String);
  const next = (await receiver("command", { ...RAW, command: ["echo"] })).record();
  await expect.poll(() => existsSync(pidFile)).toBe(true);
  await clock.advance(11_000);
  expect(await stuck).toMatch(/gave 0 of 400000 bytes in 10 s, and was stopped/);
  await expect.poll(() => existsSync(`/proc/${Number(readFileSync(pidFile))}`)).toBe(false);
  expect((await next).bytes).toHaveLength(1);
});

test("a folder gives its newest capture, and a SigMF pair once it is whole", async () => {
  const folder = scratchDir();
  scratchFile("old.cs8", "x", folder);
  const { record } = await receiver("file", { folder, settle: "10ms" });
  for (const name of ["notes.txt", "a.cs8", "b.cs8", "c.sigmf-data"]) scratchFile(name, "x", folder);
  expect((await record()).name).toBe("b.cs8");
  scratchFile("c.sigmf-meta", "x", folder);
  expect((await record()).name).toBe("c.sigmf-meta");
});
