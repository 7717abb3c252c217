import { readSync } from "node:fs";
import { DeviceError } from "../contract.js";
import type { LinkOptions } from "./options.js";
import { plainError, type Port, type PortEvents } from "./port.js";

const CAUSES: [RegExp, string][] = [
  [/No such file|No such device/i, "does not exist. Check the cable, and list the ports with `maskwatch ports`."],
  [/Permission denied/i, "may not be opened by this user. Add the user to the dialout group."],
  [/Cannot lock|busy|temporarily unavailable/i, "is in use by another program. Stop that program first."],
  [/Inappropriate ioctl|Is a directory/i, "is not a serial port. List the ports with `maskwatch ports`."],
];

export const loadSerial = (): Promise<typeof import("serialport")> => import("serialport");

export async function openSerial(path: string, options: LinkOptions, events: PortEvents): Promise<Port> {
  const { SerialPort } = await loadSerial();
  const port = await SerialPort.binding
    .open({
      path,
      baudRate: options.baud,
      dataBits: options.dataBits as 5 | 6 | 7 | 8,
      stopBits: options.stopBits as 1 | 2,
      parity: options.parity,
      rtscts: options.rtscts,
    })
    .catch((error: unknown) => {
      throw plainError(path, error, CAUSES);
    });
  const gone = (): void => events.lost(new DeviceError("connect", `${path} went away. Check its USB cable.`));
  const buffer = Buffer.allocUnsafe(4096);

  // The library's own reader retries an empty read without end, so an unplugged port would spin a core.
  const listen = (): void => {
    if (!port.isOpen) return;
    if (!("poller" in port)) {
      port.read(buffer, 0, buffer.length).then(({ bytesRead }) => deliver(bytesRead), gone);
      return;
    }
    port.poller.once("readable", (error) => {
      if (error || port.fd === null) return gone();
      let count: number;
      try {
        count = readSync(port.fd, buffer);
      } catch (readError) {
        return /EAGAIN|EINTR/.test(String(readError)) ? listen() : gone();
      }
      if (count === 0) gone();
      else deliver(count);
    });
  };
  const deliver = (count: number): void => {
    events.data(buffer.subarray(0, count));
    listen();
  };
  listen();

  let written = Promise.resolve();
  return {
    write(bytes) {
      written = written.then(() => port.write(Buffer.from(bytes))).catch(gone);
    },
    close: () => port.close().catch(() => undefined),
  };
}
