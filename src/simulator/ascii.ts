import type { Duplex } from "node:stream";

const LONGEST_COMMAND = 1024;

/** A device that takes a command a line. `answer` gives the reply with its line ending, or undefined for silence. */
export function serveAscii(stream: Duplex, answer: (command: string) => string | undefined, echo = false): void {
  let pending = "";
  stream.on("error", () => undefined);
  stream.on("data", (chunk: Buffer) => {
    if (echo) stream.write(chunk);
    const lines = (pending + chunk.toString("latin1")).split(/[\r\n]/);
    pending = (lines.pop() ?? "").slice(-LONGEST_COMMAND);
    for (const command of lines) {
      const reply = command && answer(command);
      if (reply) stream.write(reply, "latin1");
    }
  });
}
