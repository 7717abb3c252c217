/** GET requests through `net-snmp`, with our own deadline and errors. Nothing here can SET. */
import { createSocket, type SocketType } from "node:dgram";
import { EventEmitter } from "node:events";
import { isIPv6 } from "node:net";
import snmp, { type Session, type User, type Varbind } from "net-snmp";
import { DeviceError } from "../contract.js";
import type { DriverContext } from "../driver.js";
import { plainError } from "../links/port.js";
import { UNREACHABLE } from "../links/tcp.js";
import { type SnmpOptions, versionOf } from "./options.js";
import { sealed } from "./values.js";

/** The library's timer starts only once the name has resolved and the request has gone. */
const LOOKUP_LIMIT_MS = 5000;

// The library's own messages can hold the community, so none of them is passed on.
const INVALID: [RegExp, "refused" | "garbled", string][] = [
  [/^Unknown User/, "refused", "does not know that user"],
  [/^Wrong Digest|^Authentication digest/, "refused", "refused the login. Check authPassword and authProtocol"],
  [/^Decryption|^Failed to decrypt/, "refused", "uses another key. Check privPassword and privProtocol"],
  [/^Unsupported Security/, "refused", "wants another security level. Check which passwords this user has"],
  [/Time Window|Engine ID/i, "garbled", "has restarted or changed its clock"],
];

/** One value has spoilt the reply for the library, or the agent has left some out. Fewer at once will show which. */
const UNREADABLE = /Zero-length integer|not representable|Unknown type '|of IP address|^Requested OIDs|^OID '/;
const UNREADABLE_NAME = "its reply cannot be read";

export function userOf(options: Partial<SnmpOptions>): User {
  const { user = "", authProtocol = "sha", authPassword, privProtocol = "aes", privPassword } = options;
  return {
    name: user,
    level: snmp.SecurityLevel[privPassword ? "authPriv" : authPassword ? "authNoPriv" : "noAuthNoPriv"],
    ...(authPassword && { authProtocol: snmp.AuthProtocols[authProtocol], authKey: authPassword }),
    ...(privPassword && { privProtocol: snmp.PrivProtocols[privProtocol], privKey: privPassword }),
  };
}

export class SnmpClient {
  readonly where: string;
  /** Its values come sealed. */
  readonly seals: boolean;
  private session: Session | undefined;
  private onUnreadable: (() => void) | undefined;

  constructor(
    private readonly options: SnmpOptions,
    private readonly context: DriverContext,
  ) {
    this.where = `${options.host}:${options.port}`;
    this.seals = versionOf(options) !== "3";
    context.signal.addEventListener("abort", () => this.close(), { once: true });
  }

  /** The values, or the name of the error with which the agent refused the whole request. */
  get(oids: string[]): Promise<Varbind[] | string> {
    const { clock, signal } = this.context;
    const { timeout, retries } = this.options;
    return new Promise((resolve, reject) => {
      let settled = false;
      const finish = (outcome: Varbind[] | string | DeviceError): void => {
        if (settled) return;
        settled = true;
        cancel();
        signal.removeEventListener("abort", abort);
        if (!(outcome instanceof DeviceError)) return resolve(outcome);
        // A new session discovers the agent afresh, which version 3 needs after a restart or a replacement.
        this.close();
        reject(outcome);
      };
      const abort = (): void => finish(new DeviceError("closed", "The meter is closed."));
      const cancel = clock.after(timeout * (retries + 1) + LOOKUP_LIMIT_MS, () => finish(this.silence()));
      if (signal.aborted) return abort();
      signal.addEventListener("abort", abort);
      this.onUnreadable = () => finish(UNREADABLE_NAME);
      this.session ??= this.open();
      this.session.get(oids, (error, varbinds = []) => finish(error ? this.explain(error) : varbinds));
    });
  }

  private open(): Session {
    const { host, port, timeout, retries, community = "public", context } = this.options;
    const transport = isIPv6(host) ? "udp6" : "udp4";
    const dgramModule = { createSocket: () => this.socket(transport, community) };
    const settings = { port, timeout, retries, transport, dgramModule, reportOidMismatchErrors: true } as const;
    const version = versionOf(this.options);
    const session =
      version === "3"
        ? snmp.createV3Session(host, userOf(this.options), { ...settings, context })
        : snmp.createSession(host, community, {
            ...settings,
            version: version === "1" ? snmp.Version1 : snmp.Version2c,
          });
    // A datagram that does not parse is no reply; unheard, its error would end the process.
    (session as unknown as EventEmitter).on("error", (error) => {
      if (!this.seals && UNREADABLE.test(String(error))) this.onUnreadable?.();
    });
    return session;
  }

  /** As much of a socket as the library uses, with the traffic passing through our hands. */
  private socket(type: SocketType, community: string): EventEmitter {
    const { tap } = this.context;
    const socket = createSocket(type);
    const outer = Object.assign(new EventEmitter(), {
      send(bytes: Buffer, _start: number, _length: number, port: number, host: string, done: () => void) {
        tap?.("sent", bytes);
        socket.send(bytes, port, host, done);
      },
      ref: () => socket.ref(),
      unref: () => socket.unref(),
      close: () => socket.close(),
    });
    socket.on("close", () => outer.emit("close")).on("error", (error) => outer.emit("error", error));
    socket.on("message", (bytes) => {
      tap?.("received", bytes);
      const message = this.seals ? sealed(bytes, community) : bytes;
      if (message) outer.emit("message", message);
    });
    return outer;
  }

  private close(): void {
    this.session?.close();
    this.session = undefined;
  }

  private silence(): DeviceError {
    const login = versionOf(this.options) === "3" ? "the passwords" : "the community, since a wrong one gets no reply";
    return new DeviceError("timeout", `No SNMP reply from ${this.where}. Check the address, the version and ${login}.`);
  }

  private explain(error: Error): DeviceError | string {
    if (error.name === "RequestFailedError") return error.message.split(":")[0] ?? "";
    if (error.name === "RequestTimedOutError") return this.silence();
    if (error.name !== "ResponseInvalidError") return plainError(this.where, error, UNREACHABLE);
    if (UNREADABLE.test(error.message)) return UNREADABLE_NAME;
    const [, kind = "garbled", cause = "sent a reply that does not match the request"] =
      INVALID.find(([pattern]) => pattern.test(error.message)) ?? [];
    return new DeviceError(kind, `${this.where} ${cause}.`);
  }
}
