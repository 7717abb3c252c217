import { spawn } from "node:child_process";
import { once } from "node:events";
import { userInfo } from "node:os";
import { onTestFinished } from "vitest";
import { scratchDir, scratchFile } from "../../support/cli.js";
import { freePort } from "../../support/net.js";

/** Debian's Mosquitto on loopback, with `settings` as further config lines. Its state outlives a stop by SIGTERM. */
export async function mosquitto(settings = ["allow_anonymous true"]) {
  const [dir, port] = [scratchDir(), await freePort()];
  const common = [`user ${userInfo().username}`, "persistence true", `persistence_location ${dir}/`];
  const lines = [...common, "max_queued_messages 0", "set_tcp_nodelay true", `listener ${port} 127.0.0.1`, ...settings];
  const config = scratchFile("mosquitto.conf", `${lines.join("\n")}\n`, dir);
  let end: (signal: NodeJS.Signals) => Promise<unknown> = async () => {};

  async function start() {
    const child = spawn("/usr/sbin/mosquitto", ["-c", config], { stdio: ["ignore", "ignore", "pipe"] });
    const closed = once(child, "close");
    end = (signal) => (child.kill(signal), closed);
    let said = "";
    await new Promise((resolve, reject) => {
      child.stderr.on("data", (chunk) => /version \S+ running/.test((said += chunk)) && resolve(undefined));
      closed.then(() => reject(new Error(`mosquitto ended:\n${said}`)), reject);
    });
  }

  const stop = async (signal: NodeJS.Signals = "SIGTERM") => void (await end(signal));
  onTestFinished(() => stop("SIGKILL"));
  await start();
  return { port, url: `mqtt://127.0.0.1:${port}`, start, stop, reload: () => void end("SIGHUP") };
}
