import { DeviceError } from "../contract.js";

/** One open socket or serial port. It is never reopened: a reconnection makes a new one. */
export interface Port {
  write(bytes: Uint8Array): void;
  /** Never rejects. */
  close(): Promise<void>;
}

export interface PortEvents {
  /** The bytes are only lent: copy what you keep. */
  data(bytes: Buffer): void;
  lost(error: DeviceError): void;
}

/** A system error in plain words: the first cause whose pattern matches it, or its own message. */
export function plainError(where: string, error: unknown, causes: readonly [RegExp, string][]): DeviceError {
  const { code = "", message = String(error) } = error as Partial<NodeJS.ErrnoException>;
  const cause = causes.find(([pattern]) => pattern.test(`${code} ${message}`))?.[1];
  return new DeviceError("connect", `${where} ${cause ?? `failed: ${message}.`}`);
}
