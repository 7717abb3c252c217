import { expect, test } from "vitest";
import * as s from "../../src/base/schema.js";
import { loadConfig } from "../../src/daemon/config.js";
import { notifyProblems, notifySections, notifyWarnings } from "../../src/outputs/notify/config.js";
import { configFile } from "../support/daemon.js";

const ops = { type: "webhook", url: "https://example.com/hook" };
const mail = { type: "email", url: "smtp://mail.example.com", from: "a@example.com", to: "b@example.com" };
const schema = s.section(notifySections);
const shown = (problems: s.Problem[]) => problems.map(({ path, message }) => `${path.join(".")}: ${message}`);
const steps = (...times: string[]) => times.map((after) => ({ after, to: "ops" }));

test.each<[object, RegExp]>([
  [{ notify: { ops: { type: "slak" } } }, /type: .*Did you mean "slack"/],
  [{ notify: { ops: { ...ops, url: "example.com/secret" } } }, /url: This value does not fit/],
  [{ notify: { ops: { ...ops, headers: { Key: "secret\r\nX: y" } } } }, /headers.Key: .*one line/],
  [{ notify: { ops: { type: "pagerduty", routingKey: "secret" } } }, /32 characters/],
  [{ notify: { ops: { type: "ntfy", url: "https://n.example/secret", topic: "secret" } } }, /without the topic/],
  [{ notify: { ops: { ...mail, to: "a@example.com, b@example.com" } } }, /one bare address/],
  [{ notify: { ops: { ...mail, to: [] } } }, /at least one/],
  [{ notify: { ops: { ...mail, password: "secret" } } }, /both "username" and "password"/],
  [{ notify: { ops: { ...mail, url: "smtp://pat:secret@mail.example.com" } } }, /Give the login as/],
  [{ notify: { ops }, routes: [{ to: ["opps"] }] }, /routes.0.to.0: .*Did you mean "ops"/],
  [{ notify: { ops }, routes: { to: "ops", escalate: { after: "1min", to: "x" } } }, /routes.escalate.to: There is no/],
  [{ notify: { ops }, routes: [{ to: "ops", transmitters: "k9" }] }, /no "k9" under "transmitters"/],
  [{ notify: { ops }, routes: [{ to: "ops", escalate: steps("5min", "5min") }] }, /escalate.1.after: .*later/],
])("refuses %j", (data, expected) => {
  const problems = shown([...notifyProblems(data), ...(s.parse(schema, data).problems ?? [])]);
  expect(problems).toEqual([expect.stringMatching(expected)]);
  expect(problems.join()).not.toContain("secret");
});

test("warns of a notifier with no route, and of alarms with no notifier", () => {
  const config = schema.parse({ notify: { ops, mail }, routes: [{ to: "ops", transmitters: ["k27ab", "site"] }] });
  expect(shown(notifyWarnings(config, ["k27ab", "k30cd"]))).toEqual([
    expect.stringMatching(/^notify.mail: No route/),
    expect.stringMatching(/"k30cd" would reach nobody/),
  ]);
  expect(notifyWarnings(schema.parse({ notify: { ops } }), ["k27ab"])).toEqual([]);
});

test("warns of a route's alarm that nothing raises", () => {
  const alarms = ["mask_violaton", "harmonic_violation", "vswr", "notifier_ops", "maintenance"];
  const transmitters = { tx: { channel: 27, mask: "simple" } };
  const { warnings } = loadConfig(configFile({ transmitters, notify: { ops }, routes: [{ to: "ops", alarms }] }));
  expect(warnings.filter((warning) => warning.includes("routes.0.alarms"))).toEqual([
    expect.stringMatching(/no alarm "mask_violaton".*Did you mean "mask_violation"/),
  ]);
});
