import { expect, test } from "vitest";
import { maskwatch, scratchDir } from "../support/cli.js";
import { runDaemon } from "../support/daemon.js";

test("an entry reaches the daemon and outlives a restart, and a bad one is refused with the reason", async () => {
  const [keys, dir] = [
    { transmitters: { tx: { channel: 33, mask: "simple", gpsFilter: { rating: 90 } } } },
    scratchDir(),
  ];
  const first = await runDaemon(keys, dir);
  const enter = (...args) => maskwatch(["frequency", ...args, "--url", first.url, "--user", "op"]);
  const [good, badDay, badName] = await Promise.all([
    enter("tx", "--date", "2025-03-31", "--error", "-120Hz"),
    enter("tx", "--date", "2025-02-30"),
    enter("ty"),
  ]);
  expect(good).toMatchObject({ code: 0, stdout: expect.stringMatching(/on 2025-03-31.*due by 2026-05-31/) });
  expect(badDay).toMatchObject({ code: 2, stderr: expect.stringMatching(/Give a day such as/) });
  expect(badName).toMatchObject({ code: 2, stderr: expect.stringMatching(/tx/) });
  await first.stop("SIGKILL");
  const { transmitters } = await (await runDaemon(keys, dir)).json("/api/v1/status");
  expect(transmitters[0]).toMatchObject({
    clocks: { frequency: { last: { day: "2025-03-31", errorHz: -120, user: "op" } } },
    gps: { filterRatingDb: 90, message: expect.stringContaining("not an emission limit") },
  });
});
