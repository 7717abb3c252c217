import { mkdirSync, symlinkSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { linuxPorts } from "../../drivers/links/serial-ports.js";
import { portsText } from "../../src/terminal/ports-text.js";
import { maskwatch, scratchDir } from "../support/cli.js";

/** The parts of /sys and /dev that the kernel and udev make for serial ports. */
function machine() {
  const root = scratchDir();
  const at = (path: string) => (mkdirSync(dirname(join(root, path)), { recursive: true }), join(root, path));
  const plug = (name: string, attributes: Record<string, string>, links: string[] = [], type = "4") => {
    writeFileSync(at(`dev/${name}`), "");
    for (const [key, value] of Object.entries(attributes))
      writeFileSync(at(`sys/devices/${name}/${key}`), `${value}\n`);
    symlinkSync(dirname(at(`sys/devices/${name}/interface/x`)), at(`sys/class/tty/${name}/device`));
    writeFileSync(at(`sys/class/tty/${name}/type`), `${type}\n`);
    for (const link of links) symlinkSync(`../../${name}`, at(`dev/serial/${link}`));
  };
  return { root, plug };
}

test("each port gets the name that will stay its own", () => {
  const { root, plug } = machine();
  const ftdi = { idVendor: "0403", manufacturer: "FTDI", product: "FT232R" };
  plug("ttyUSB0", { ...ftdi, serial: "A1" }, ["by-id/ftdi-A1", "by-path/0"]);
  plug("ttyUSB1", { idVendor: "1a86" }, ["by-id/ch340", "by-path/1"]);
  plug("ttyUSB2", { idVendor: "10c4", serial: "0001" }, ["by-id/cp210x", "by-path/2"]);
  plug("ttyUSB3", { idVendor: "10c4", serial: "0001" }, ["by-path/3"]);
  plug("ttyUSB4", { ...ftdi, serial: "A2" });
  plug("ttyS0", {});
  plug("ttyS1", {}, [], "0");
  const ports = linuxPorts(root);
  expect(ports.map(({ path, follows }) => `${path.slice(root.length)} ${follows}`)).toEqual([
    "/dev/ttyS0 socket",
    "/dev/serial/by-id/ftdi-A1 adapter",
    "/dev/serial/by-path/1 socket",
    "/dev/serial/by-path/2 socket",
    "/dev/serial/by-path/3 socket",
    "/dev/ttyUSB4 nothing",
  ]);
  expect(portsText(ports)).toMatch(/ttyUSB4 +FTDI FT232R +the name may change/);
  expect(portsText([{ ...ports[0], permitted: false }])).toMatch(/no permission[^]*dialout/);
});

test("a computer with no ports says so", () => {
  expect(portsText(linuxPorts(machine().root))).toMatch(/No serial port was found/);
});

test("the command needs no udevadm", async () => {
  const { code, stdout } = await maskwatch(["ports", "--json"], { env: { PATH: "" } });
  expect([code, JSON.parse(stdout)]).toEqual([0, expect.any(Array)]);
});
