/** One story, in order, on one machine. It needs root, x86-64 and the packages that docs/testing.md names. */
import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { stringify } from "yaml";
import { packagePath } from "../../src/base/package.js";
import { serveModbus } from "../../src/simulator/modbus.js";
import { boot, makeDisk, run } from "./machine.js";

const FIRST_RELEASE = "4fd591e";
const POWER_CUTS = 10;
const env = { ...process.env, DPKG_DEB_COMPRESSOR_TYPE: "gzip", DPKG_DEB_COMPRESSOR_LEVEL: "1" };
const dir = mkdtempSync(join(tmpdir(), "maskwatch-system-"));

const plant = { reflectedW: 1, isArcing: false, polls: 0 };
const logged = new Map<number, string>();
let machine: Awaited<ReturnType<typeof boot>>;

function config(callSign: string) {
  const points = { forward_power: { input: 0 }, reflected_power: { input: 1 } };
  const meters = { amp: { driver: "modbus", link: "bus", unit: 1, every: "500ms", staleAfter: "30s", points } };
  return stringify({
    site: { id: "ridge", name: "${SITE_NAME}" },
    log: { format: "json" },
    links: { bus: { serial: "/dev/ttyS1", baud: 115200, timeout: "3s", connectTimeout: "60s" } },
    transmitters: { tx: { callSign, channel: 27, mask: "simple", meters, alarms: { raiseAfter: 0, clearAfter: 0 } } },
  });
}

async function powerOn() {
  const reflectedW = () => (plant.isArcing && plant.polls++ % 2 ? 200 : plant.reflectedW);
  machine = await boot(dir, {
    meter: (socket) => serveModbus(socket, { framing: "rtu", device: () => ({ input: { 0: 500, 1: reflectedW() } }) }),
    log(line) {
      const { seq, msg } = /^\{.*"seq".*\}$/.test(line) ? JSON.parse(line) : {};
      if (seq) logged.set(seq, msg);
    },
  });
}

const api = async (path: string) => JSON.parse(await machine.sh(`curl -sSf "127.0.0.1:9794/api/v1/${path}"`));
const transmitter = async () => (await api("status")).transmitters[0];
const service = (property: string) => machine.sh(`systemctl show maskwatch --value -p ${property}`);
const write = (path: string, text: string) => machine.sh(`cat >${path} <<'END'\n${text}\nEND`);
const events = async () => (await api("events?limit=1000")).events;

/** Today's package, with the first release's program in it. */
async function firstRelease(today: string) {
  const [source, tree] = [join(dir, "source"), join(dir, "tree")];
  mkdirSync(source);
  await run("sh", ["-c", `git archive ${FIRST_RELEASE} | tar -x -C "$0"`, source], { cwd: packagePath("") });
  symlinkSync(packagePath("node_modules"), join(source, "node_modules"));
  await run("npx", ["tsc", "--noCheck"], { cwd: source });
  await run("dpkg-deb", ["--raw-extract", today, tree]);
  rmSync(join(tree, "usr/lib/maskwatch/dist"), { recursive: true });
  cpSync(join(source, "dist"), join(tree, "usr/lib/maskwatch/dist"), { recursive: true });
  const control = join(tree, "DEBIAN/control");
  writeFileSync(control, readFileSync(control, "utf8").replace(/^Version: .*/m, "Version: 0.0.1"));
  await run("dpkg-deb", ["--build", tree, join(dir, "first.deb")], { env });
  return join(dir, "first.deb");
}

let today: string;

beforeAll(async () => {
  today = await run(process.execPath, [packagePath("systemd/debian/build.js"), dir], { env });
  await makeDisk(dir, [today, await firstRelease(today)]);
  await powerOn();
});

afterAll(async () => {
  await machine?.cutPower();
  rmSync(dir, { recursive: true });
});

test("lintian finds no error", async () => {
  expect(await run("lintian", ["--allow-root", "--fail-on", "none", today])).not.toMatch(/^E:/m);
});

test("the first release installs with no network, waits for a config, and then keeps a record", async () => {
  await machine.sh("apt-get install -y /root/first.deb");
  expect([await service("UnitFileState"), await service("ActiveState")]).toEqual(["enabled", "inactive"]);
  await write("/etc/maskwatch/site.yaml", config("K27AB-D"));
  await write("/etc/maskwatch/credentials/SITE_NAME", "Pine Ridge");
  plant.reflectedW = 200;
  await machine.sh("systemctl start maskwatch");
  await expect.poll(async () => (await transmitter()).alarms).toMatchObject([{ alarm: "vswr" }]);
  await machine.sh("curl -sSf -d user=op 127.0.0.1:9794/api/v1/alarms/tx/vswr/ack");
});

test("an upgrade restarts the service, and keeps the config, the events and the acknowledgement", async () => {
  const [before, pid] = [await events(), await service("MainPID")];
  await machine.sh("apt-get install -y /root/maskwatch_*.deb");
  expect(await service("MainPID")).not.toBe(pid);
  expect(await events()).toEqual(expect.arrayContaining(before));
  // Only today's program gives a label.
  expect((await transmitter()).alarms).toMatchObject([{ label: "VSWR", state: "acknowledged" }]);
});

test("it runs as its own user, reads a credential, and polls a serial meter", async () => {
  expect(await machine.sh(`stat -c %U /proc/${await service("MainPID")}`)).toBe("maskwatch");
  expect((await api("status")).site.name).toBe("Pine Ridge");
  plant.reflectedW = 1;
  await expect.poll(async () => (await transmitter()).readings.reflected_power?.value).toBe(1);
  expect(await machine.sh("curl -sSf 127.0.0.1:9794/")).toContain("<script");
});

test("a reload takes a good config, and keeps the old one in place of a bad one", async () => {
  const pid = await service("MainPID");
  await write("/etc/maskwatch/site.yaml", "site: [");
  await machine.sh("systemctl reload maskwatch");
  await expect.poll(() => service("StatusText")).toContain("refused");
  await write("/etc/maskwatch/site.yaml", config("K27XY-D"));
  await machine.sh("systemctl reload maskwatch");
  await expect.poll(async () => (await transmitter()).callSign).toBe("K27XY-D");
  expect(await service("MainPID")).toBe(pid);
});

test("the watchdog ends a frozen daemon, and another takes its place", async () => {
  await machine.sh(`kill -STOP ${await service("MainPID")}`);
  await expect.poll(async () => Number(await service("NRestarts"))).toBeGreaterThan(0);
  expect(await machine.sh("journalctl -u maskwatch -g 'Watchdog timeout' -o cat")).toContain("Watchdog timeout");
  await expect.poll(async () => (await transmitter()).air).toBe("on");
});

test(
  "power cuts during alarms lose no logged event, and leave the database whole",
  { timeout: 3_600_000 },
  async () => {
    await machine.sh("sync");
    plant.isArcing = true;
    for (let cut = 0; cut < POWER_CUTS; cut++) {
      const before = logged.size;
      await expect.poll(() => logged.size, { interval: 1 }).toBeGreaterThan(before + 2 + (cut % 3));
      await machine.cutPower();
      await powerOn();
    }
    plant.isArcing = false;
    const expected = [...logged];
    await expect.poll(() => service("ActiveState")).toBe("active");
    const stored = (await events()).map(({ seq, message }) => [seq, message]);
    expect(stored).toEqual(expect.arrayContaining(expected));
    // A backup is refused unless SQLite's integrity check passes.
    await machine.sh("maskwatch backup --data-dir /var/lib/maskwatch /root/copy.db");
    expect(await machine.sh("ls /var/lib/maskwatch")).not.toContain("damaged");
    console.log(`${expected.length} logged events outlived ${POWER_CUTS} power cuts.`);
  },
);

test("removal stops the service, and even a purge keeps the record and the config", async () => {
  await machine.sh("apt-get purge -y maskwatch");
  expect(await service("ActiveState")).toBe("inactive");
  const kept = ["/etc/maskwatch/site.yaml", "/var/lib/maskwatch/maskwatch.db"];
  expect(await machine.sh(`ls -1d ${kept.join(" ")} /usr/lib/maskwatch 2>/dev/null || true`)).toBe(kept.join("\n"));
});
