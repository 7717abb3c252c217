/** This computer's serial ports. None is opened, since that would disturb whatever is using it. */
import { accessSync, constants, existsSync, readdirSync, readFileSync, realpathSync } from "node:fs";
import { basename, dirname, join } from "node:path";

export interface SerialPortInfo {
  /** The name to put in a config. */
  path: string;
  /** What keeps `path` the same after a restart: the adapter, the socket that it is in, or nothing. */
  follows: "adapter" | "socket" | "nothing";
  device: string;
  description: string;
  permitted: boolean;
}

function attempt<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

const entriesOf = (folder: string): string[] => attempt(() => readdirSync(folder)) ?? [];
const attribute = (folder: string, name: string): string | undefined =>
  attempt(() => readFileSync(join(folder, name), "utf8").replace(/\p{Cc}/gu, ""));

function usbFolder(tty: string): string | undefined {
  let folder = attempt(() => realpathSync(join(tty, "device"))) ?? "/";
  while (folder !== "/" && !existsSync(join(folder, "idVendor"))) folder = dirname(folder);
  return folder === "/" ? undefined : folder;
}

/** From sysfs, because the library's own list needs udevadm, which small systems and containers lack. */
export function linuxPorts(root = "/"): SerialPortInfo[] {
  const linkTo = (name: string, kind: string): string | undefined => {
    const folder = join(root, "dev/serial", kind);
    const links = entriesOf(folder).map((entry) => join(folder, entry));
    return links.find((link) => attempt(() => basename(realpathSync(link))) === name);
  };
  const ttys = join(root, "sys/class/tty");
  const found = entriesOf(ttys).flatMap((name) => {
    const [tty, device] = [join(ttys, name), join(root, "dev", name)];
    // Type 0 is a place that the kernel keeps for a UART that is not there.
    if (!existsSync(join(tty, "device")) || !existsSync(device) || attribute(tty, "type") === "0") return [];
    const usb = usbFolder(tty);
    const read = (...names: string[]): string => names.map((each) => usb && attribute(usb, each)).join(" ");
    const description = usb ? read("manufacturer", "product").trim() || "USB" : "built in";
    return [
      { name, device, usb, description, serial: read("serial"), identity: read("idVendor", "idProduct", "serial") },
    ];
  });
  return found.map(({ name, device, usb, description, serial, identity }) => {
    // Two adapters with no serial number, or the same one, fight over one by-id name.
    const unique = serial !== "" && !found.some((other) => other.usb !== usb && other.identity === identity);
    const byId = unique ? linkTo(name, "by-id") : undefined;
    const stable = byId ?? linkTo(name, "by-path");
    const follows = byId ? "adapter" : stable || !usb ? "socket" : "nothing";
    return { path: stable ?? device, follows, device, description, permitted: isPermitted(device) };
  });
}

function isPermitted(device: string): boolean {
  return attempt(() => (accessSync(device, constants.R_OK | constants.W_OK), true)) ?? false;
}

export async function serialPorts(): Promise<SerialPortInfo[]> {
  if (process.platform === "linux") return linuxPorts();
  const { SerialPort } = await import("serialport");
  return (await SerialPort.list()).map(({ path, manufacturer = "" }) => {
    return { path, follows: "nothing", device: path, description: manufacturer, permitted: true };
  });
}
