import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { Duplex } from "node:stream";
import { onTestFinished } from "vitest";
import { scratchDir } from "./cli.js";

// Node cannot make a pty. Python can, and node-gyp needs it anyway.
const BRIDGE = `
import os, pty, select, sys, tty
master, slave = pty.openpty()
tty.setraw(slave)
os.symlink(os.ttyname(slave), sys.argv[1])
os.write(2, b"ready")
while True:
    for fd in select.select([0, master], [], [])[0]:
        data = os.read(fd, 65536)
        if not data:
            os.unlink(sys.argv[1])
            sys.exit()
        while data:
            data = data[os.write(master if fd == 0 else 1, data):]
`;

/** A real serial port at `path`, whose far end is the stream `device`. `unplug` makes it vanish. */
export async function serialPort(path = join(scratchDir(), "tty")) {
  const bridge = spawn("python3", ["-c", BRIDGE, path]);
  onTestFinished(() => void bridge.kill());
  await once(bridge.stderr, "data");
  const device = Duplex.from({ readable: bridge.stdout, writable: bridge.stdin }).on("error", () => {});
  const unplug = async () => {
    bridge.stdin.end();
    await once(bridge, "exit");
  };
  return { path, device, unplug };
}
