import { expect, test } from "vitest";
import { neighboursOf } from "../../src/monitor/sweep/neighbours.js";
import { testConfig } from "../support/daemon.js";
import { filterFile, legalStation } from "../support/two-samples.js";

function load(first = {}, second = {}, rf = {}) {
  const transmitter = (channel, keys) => ({
    ...{ channel, mask: "stringent" },
    analyzer: { driver: "tinysa", link: "usb", switch: "rf", port: 1, ...keys },
  });
  return testConfig({
    links: { usb: { tcp: "127.0.0.1:1" }, other: { tcp: "127.0.0.1:2" }, sw: { tcp: "127.0.0.1:3" } },
    switches: { rf: { driver: "mini-circuits", link: "sw", switch: "SP4TA", ...rf } },
    transmitters: { a: transmitter(27, first), b: transmitter(28, second) },
  });
}

const ahead = (port, channel = 27) => ({ beforeFilter: { port, response: filterFile(legalStation(channel)) } });
const UNSWITCHED = { switch: undefined, port: undefined };

test("transmitters are each other's neighbours only on one port", () => {
  const neighbours = (config) => neighboursOf(config.transmitters.a, config);
  expect([neighbours(load()), neighbours(load({}, { port: 3 }))]).toEqual([[28], []]);
});

test.each([
  [() => load({ switch: "fr" }), /a\.analyzer\.switch: There is no switch "fr".*"rf"/],
  [() => load({ port: undefined }), /Give "port" too/],
  [() => load({ port: 5 }), /a\.analyzer\.port: Switch rf has ports 1 to 4/],
  [() => load({}, UNSWITCHED), /b\.analyzer\.link: a has this analyzer behind switch rf/],
  [() => load({}, { link: "other" }), /b\.analyzer\.switch: It feeds the analyzer of a/],
  [() => load({ ...UNSWITCHED, ...ahead(2) }, UNSWITCHED), /beforeFilter: This needs an RF switch/],
  [() => load(ahead(3), { port: 3 }), /beforeFilter\.port: That port has the sample of b/],
  [
    () => load({ ...ahead(2), filterResponse: ahead(2).beforeFilter.response }),
    /filterResponse: This is for one sample/,
  ],
  [() => load(ahead(2, 33)), /beforeFilter\.response: .*does not cover the channel/],
  [() => load({ driver: "file", link: undefined, folder: "." }), /A switch needs an analyzer that/],
  [() => load({}, {}, { link: "nope" }), /switches\.rf\.link: There is no link "nope"/],
  [() => load({}, {}, { switch: "SP5T" }), /such as SP4TA/],
])("a wiring that cannot work is refused: %#", (loading, words) => {
  expect(loading).toThrow(words);
});
