import { connect } from "node:net";
import { DeviceError } from "../contract.js";
import type { Address } from "./options.js";
import { plainError, type Port, type PortEvents } from "./port.js";

export const UNREACHABLE: [RegExp, string][] = [
  [/EHOSTUNREACH|ENETUNREACH|ETIMEDOUT/, "cannot be reached. Check its power, the cable and the address."],
  [/ENOTFOUND|EAI_AGAIN/, "has a host name that does not resolve. Check the name, or give an IP address."],
];
const CAUSES: [RegExp, string][] = [
  [/ECONNREFUSED/, "refused the connection. Check the port, and that no other program holds its only connection."],
  ...UNREACHABLE,
  [/ECONNRESET|EPIPE/, "dropped the connection."],
];
const KEEP_ALIVE_MS = 10_000;
// Every socket reads into this one buffer, which spares an allocation a reply.
const readBuffer = Buffer.allocUnsafe(1 << 16);

export function openTcp({ host, port }: Address, events: PortEvents, signal: AbortSignal): Promise<Port> {
  const where = `${host}:${port}`;
  return new Promise((resolve, reject) => {
    const callback = (count: number): boolean => {
      events.data(readBuffer.subarray(0, count));
      return true;
    };
    const socket = connect({ host, port, noDelay: true, onread: { buffer: readBuffer, callback } });
    const fail = (error: DeviceError): void => {
      socket.destroy();
      reject(error);
      events.lost(error);
    };
    signal.addEventListener("abort", () => socket.destroy(), { once: true });
    socket.on("error", (error) => fail(plainError(where, error, CAUSES)));
    socket.on("close", () => fail(new DeviceError("connect", `${where} closed the connection.`)));
    socket.on("connect", () => {
      socket.setKeepAlive(true, KEEP_ALIVE_MS);
      resolve({
        write: (bytes) => void socket.write(bytes),
        close() {
          socket.destroy();
          return Promise.resolve();
        },
      });
    });
  });
}
