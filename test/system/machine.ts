/** A booted Debian under QEMU, with no network. Its serial ports are the console, a meter, a shell and the log. */
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type Socket } from "node:net";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { promisify } from "node:util";

export const run = async (command: string, args: string[], options = {}) =>
  (await promisify(execFile)(command, args, { maxBuffer: 2 ** 26, ...options })).stdout.trim();

/** Making it takes minutes, so it is kept between runs. */
const BASE = "/var/cache/maskwatch-system-test/root";
const PACKAGES = "systemd,systemd-sysv,udev,kmod,curl,linux-image-cloud-amd64";

const SHELL = `#!/bin/sh
stty -F /dev/ttyS2 raw -echo 115200
exec </dev/ttyS2 >/dev/ttyS2 2>&1
echo "== 0"
while read -r line; do sh -ec "$(echo "$line" | base64 -d)" </dev/null; printf '\\n== %s\\n' $?; done
`;
const unit = (command: string) => `[Service]\nExecStart=${command}\n`;
const FILES = {
  "usr/local/bin/test-shell": SHELL,
  "etc/systemd/system/test-shell.service": unit("/usr/local/bin/test-shell"),
  "etc/systemd/system/test-log.service": unit(
    '/bin/sh -c "exec journalctl -b -fu maskwatch -n all -o cat >/dev/ttyS3"',
  ),
};

/** A disk with these files in /root. */
export async function makeDisk(dir: string, files: string[]) {
  if (!existsSync(BASE)) {
    rmSync(`${BASE}.new`, { recursive: true, force: true });
    mkdirSync(`${BASE}.new`, { recursive: true });
    await run("debootstrap", ["--variant=minbase", `--include=${PACKAGES}`, "bookworm", `${BASE}.new`]);
    renameSync(`${BASE}.new`, BASE);
  }
  const root = join(dir, "root");
  await run("cp", ["-a", BASE, root]);
  for (const [path, text] of Object.entries(FILES)) writeFileSync(join(root, path), text, { mode: 0o755 });
  for (const file of files) cpSync(file, join(root, "root", file.split("/").at(-1)));
  await run("mke2fs", ["-q", "-t", "ext4", "-d", root, join(dir, "disk"), "2G"]);
  rmSync(root, { recursive: true });
}

export async function boot(dir: string, ports: { meter: (socket: Socket) => void; log: (line: string) => void }) {
  const servers = ["meter", "shell", "log"].map((name) => {
    rmSync(join(dir, name), { force: true });
    return createServer((socket) => socket.on("error", () => {})).listen(join(dir, name));
  });
  const wanted = "systemd.wants=test-shell.service systemd.wants=test-log.service";
  const qemu = spawn(
    "qemu-system-x86_64",
    [
      ...["-m", "1024", "-nic", "none", "-display", "none", "-no-reboot", "-accel", "tcg"],
      ...["-kernel", `${BASE}/vmlinuz`, "-initrd", `${BASE}/initrd.img`],
      ...["-append", `root=/dev/vda rw console=ttyS0 quiet panic=1 ${wanted}`],
      ...["-drive", `file=${dir}/disk,format=raw,if=virtio`, "-serial", `file:${dir}/console`],
      ...["meter", "shell", "log"].flatMap((name) => ["-serial", `unix:${join(dir, name)}`]),
    ],
    { stdio: "inherit" },
  );
  const ended = once(qemu, "exit");
  const died = ended.then(() => Promise.reject(new Error(`The machine stopped:\n${readFileSync(`${dir}/console`)}`)));
  const connected = Promise.all(servers.map(async (server) => (await once(server, "connection"))[0] as Socket));
  const [meter, shell, log] = await Promise.race([connected, died]);
  for (const server of servers) server.close();
  ports.meter(meter);
  createInterface(log)
    .on("line", ports.log)
    .on("error", () => {});
  const reader = createInterface(shell).on("error", () => {});
  const lines = reader[Symbol.asyncIterator]();

  async function reply() {
    for (let output = ""; ;) {
      const { value, done } = await Promise.race([lines.next(), died]);
      if (done) await died;
      if (value === "== 0") return output.trim();
      if (/^== \d+$/.test(value)) throw new Error(`${output}${value}`);
      output += `${value}\n`;
    }
  }

  await reply();
  return {
    /** Runs a script as root, and rejects if it fails. */
    sh(script: string) {
      shell.write(`${Buffer.from(script).toString("base64")}\n`);
      return reply();
    },
    /** Whatever the guest has not handed to its disk is lost. */
    async cutPower() {
      qemu.kill("SIGKILL");
      await ended;
    },
  };
}
