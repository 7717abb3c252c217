import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { packagePath } from "../../src/base/package.js";
import { scratchDir, scratchFile } from "../support/cli.js";
import { launch } from "../support/daemon.js";
import { freePort } from "../support/net.js";

test("the alert rules pass their unit tests", () => {
  const output = execFileSync("promtool", ["test", "rules", packagePath("config/prometheus/rules.test.yaml")]);
  expect(String(output)).toContain("SUCCESS");
});

test("a real Prometheus scraping the demo fires on its fault, and answers every query of the Grafana dashboard", async () => {
  const demo = await launch(["demo", "--port", "0", "--no-tour"]);
  const [dir, address] = [scratchDir(), `127.0.0.1:${await freePort()}`];
  const settings = {
    global: { scrape_interval: "2s", evaluation_interval: "1s" },
    rule_files: [packagePath("config/prometheus/rules.yaml")],
    scrape_configs: [{ job_name: "maskwatch", static_configs: [{ targets: [new URL(demo.url).host] }] }],
  };
  const file = scratchFile("prometheus.yaml", JSON.stringify(settings), dir);
  const flags = [`--config.file=${file}`, `--storage.tsdb.path=${dir}/data`, `--web.listen-address=${address}`];
  const prometheus = spawn("prometheus", flags, { stdio: "ignore" });
  onTestFinished(async () => void (prometheus.kill("SIGKILL") && (await once(prometheus, "exit"))));
  const ask = async (query: string) => {
    const reply = await fetch(`http://${address}/api/v1/query?${new URLSearchParams({ query })}`);
    return (await reply.json()).data.result;
  };

  expect((await demo.post("/api/v1/demo/faults/overdrive", { on: true })).ok).toBe(true);
  await expect
    .poll(() => ask('ALERTS{alertname="MaskwatchAlarm",alarm="mask_violation"}'), { timeout: 60_000, interval: 250 })
    .toMatchObject([{ metric: { alertstate: "firing", severity: "critical", site: "demo", transmitter: "k27ab" } }]);

  const { panels, templating } = JSON.parse(readFileSync(packagePath("config/grafana/dashboard.json"), "utf8"));
  const queries = [
    ...panels.flatMap((panel) => panel.targets.map((target) => target.expr)),
    ...templating.list.flatMap(({ query }) => query.replace(/^prometheus$/, "").match(/(?<=\().*(?=, )/) ?? []),
  ];
  expect(queries.length).toBeGreaterThan(panels.length);
  for (const query of queries) expect(await ask(query.replace(/\$(site|transmitter)/g, ".*")), query).not.toEqual([]);
});
