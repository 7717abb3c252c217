import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { connect as connectTls } from "node:tls";
import { expect, onTestFinished, test } from "vitest";
import { silentLog } from "../../src/base/log.js";
import { startDaemon } from "../../src/daemon/daemon.js";
import { maskwatch, scratchDir, scratchFile } from "../support/cli.js";
import { ManualClock } from "../support/clock.js";
import { configFile, testConfig } from "../support/daemon.js";
import { certificate } from "./support/certificate.js";

test("TLS: the commands trust the config's certificate alone, and a renewed one is taken up", async () => {
  const [dir, clock] = [scratchDir(), new ManualClock()];
  const tls = certificate("first.example", dir);
  const daemon = await startDaemon(testConfig({ http: { port: 0, tls } }), { log: silentLog(), clock });
  onTestFinished(() => daemon.stop());
  const port = Number(new URL(daemon.url).port);
  const status = (given) => maskwatch(["status", "--config", configFile({ http: { port, tls: given } })]);
  expect((await status(tls)).stdout).toContain("No alarms.");
  expect((await status(certificate("first.example"))).code).toBe(2);

  const isServed = (name: string, ca = readFileSync(tls.cert)) =>
    new Promise((resolve) => {
      const socket = connectTls({ host: "127.0.0.1", port, ca, servername: name }, () => resolve(!!socket.end()));
      socket.on("error", () => resolve(false));
    });
  const first = readFileSync(tls.cert);
  scratchFile("cert.pem", "half written", dir);
  await clock.advance(3_600_000);
  expect(await isServed("first.example", first)).toBe(true);
  certificate("second.example", dir);
  await clock.advance(3_600_000);
  await expect.poll(() => isServed("second.example")).toBe(true);

  // The clock stands still, so the stop cannot end by its time limit.
  const silent = connect(port, "127.0.0.1").on("error", () => {});
  await once(silent, "connect");
  await daemon.stop();
  await expect.poll(() => silent.resume().destroyed).toBe(true);
});

test("a key that is not the certificate's is a config error", () => {
  const tls = { cert: certificate("a.example").cert, key: certificate("b.example").key };
  expect(() => testConfig({ http: { tls } })).toThrow(/http.tls: Give a PEM certificate and its own key/);
});
