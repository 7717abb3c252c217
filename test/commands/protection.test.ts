import { describe, expect, test } from "vitest";
import { antennaOf, parseDistanceKm } from "../../src/commands/support/antenna.js";
import { maskwatch, scratchFile } from "../support/cli.js";

const protection = (...more) =>
  maskwatch([..."protection --channel 27 --mask simple --other-channel 28 --other-class lptv".split(" "), ...more]);

async function json(...more) {
  const { code, stdout } = await protection(...more, "--json");
  return { code, ...JSON.parse(stdout) };
}

test("one place: the ratio, what a stricter mask would do, and that it is only a screen", async () => {
  const { code, stdout } = await protection("--desired", "55dBu", "--undesired", "64");
  expect(code).toBe(1);
  expect(stdout).toMatch(/^FAIL: D\/U is -9\.0 dB, 2\.0 dB under the threshold of -7\.0 dB/);
  expect(stdout).toMatch(/stringent mask, PASS[^]*full-service mask, PASS[^]*not the FCC's Longley-Rice/);
});

test("analog ratios carry their edition", async () => {
  const result = await json("--other-channel", "29", "--analog", "--desired", "80", "--undesired", "104");
  expect(result).toMatchObject({ code: 0, relation: "taboo", thresholdDb: -24, rule: "47 CFR 74.793, 2010 edition" });
});

test("a place that the other station does not serve proves nothing", async () => {
  expect(await json("--desired", "50", "--undesired", "90")).toMatchObject({ code: 3, state: "not-served" });
});

test.each([
  [["--desired", "55"], /both --desired and --undesired/],
  [["--desired", "-60dBm", "--undesired", "50"], /in dBu/],
  [["--other-channel", "27", "--off-air", "-"], /only for adjacent/],
])("refuses %j", async (more, why) => {
  expect(await protection(...more)).toMatchObject({ code: 2, stderr: expect.stringMatching(why) });
});

describe("from an off-air trace", () => {
  /** Flat signals on 27 and 28 over a floor of -110 dBm. */
  function trace(oursDbm, theirsDbm, stopHz = 566e6) {
    const rows = ["Frequency (Hz),Level (dBm)"];
    for (let hz = 542e6; hz <= stopHz; hz += 20e3) {
      const from = (centreHz, dbm) => (Math.abs(hz - centreHz) < 2.69e6 ? 10 ** (dbm / 10) : 0);
      rows.push(`${hz},${(10 * Math.log10(from(551e6, oursDbm) + from(557e6, theirsDbm) + 1e-11)).toFixed(3)}`);
    }
    return scratchFile("air.csv", rows.join("\n"));
  }

  test("passes and fails either side of the threshold", async () => {
    expect(await json("--off-air", trace(-60, -66.9))).toMatchObject({ code: 0, duDb: expect.closeTo(-6.9, 1) });
    const failing = await json("--off-air", trace(-60, -67.1));
    expect(failing).toMatchObject({ code: 1, stricterMasks: [{ verdict: "pass" }, { verdict: "pass" }] });
  });

  test("noise that lifts a weak signal over the threshold is no pass", async () => {
    const result = await json("--off-air", trace(-92.8, -100));
    expect(result.duDb).toBeGreaterThan(-7);
    expect(result).toMatchObject({ code: 3, verdict: "inconclusive" });
  });

  test.each([
    [[-60, -200], /No digital TV signal shows on channel 28/],
    [[-200, -60], /No digital TV signal shows on channel 27/],
    [[-60, -60, 557e6], /does not cover channel 28/],
  ])("%j gives no ratio", async (levels, why) => {
    const result = await json("--off-air", trace(...levels));
    expect(result).toMatchObject({ code: 3, duDb: null });
    expect(result.warnings[0]).toMatch(why);
  });
});

test("a table of places gives the share lost, under each mask", async () => {
  const path = scratchFile(
    "p.csv",
    "place,population,desired,undesired\nAlder,9700,60,50\nBirch,300,55,64\nFar,5000,45,70\n",
  );
  const { code, stdout } = await protection("--places", path);
  expect(code).toBe(1);
  expect(stdout).toMatch(/^FAIL: 300 of 10,000 people served are lost, 3 %.*under 2 %.*2\.0 dB lower/);
  expect(stdout).toMatch(/Birch .* interference\nFar .* not served[^]*stringent mask, PASS: 0 of 10,000/);
  expect(await json("--places", path)).toMatchObject({ lostPercent: 3, places: [{ duDb: 10 }, { marginDb: -2 }, {}] });
});

describe("our field from ERP, HAAT and distance", () => {
  function worked(channel, haatM, distance, pattern?) {
    const antenna = antennaOf(channel, 10e3, haatM, pattern && scratchFile("e.csv", pattern));
    return { path: antenna.fieldAt(parseDistanceKm(distance)), warnings: antenna.warnings() };
  }

  test("at one place", async () => {
    const { code, stdout } = await protection(
      "--desired",
      "75",
      "--erp",
      "10kW",
      "--haat",
      "1000ft",
      "--distance",
      "50mi",
    );
    expect([code, stdout]).toEqual([0, expect.stringMatching(/D\/U is 28\.3 dB[^]*46\.7 dBu at 80\.5 km/)]);
  });

  // The FCC's UHF tables, at 1000 ft for 1 kW: F(50,10) at 50 miles, and F(50,50) at 5.
  test.each([
    ["50mi", 36.7],
    ["5mi", 82.9],
    ["1km", 106.92],
  ])("at %s, through a pattern of 1", (distance, dbu) => {
    expect(worked(27, 304.8, distance, "depression,field\n0,1\n90,1\n").path.fieldDbu).toBeCloseTo(dbu + 10, 2);
  });

  test.each([
    ["27", "40km", 1],
    ["27", "8km", 0.42],
    ["27", "2km", 0.3],
    ["8", "2km", 0.5],
    ["3", "2km", 0.96],
  ])("on channel %s at %s, Table 8 doubled is %d", (channel, distance, field) => {
    const { path, warnings } = worked(Number(channel), 565, distance);
    expect(path.relativeField).toBeCloseTo(field, 2);
    expect(warnings[0]).toMatch(/Table 8, doubled up to 1.*74\.793\(d\)/);
  });

  test.each([
    ["depression,field\n0,1\n3,0.2\n5,0\n", 0.1, /pattern in/],
    ["Angle;Relative gain (dB)\n1;0\n-3;-20\n-90;-20\n", 0.1, /negative angles/],
    ["depression,field\n0,1\n3,0.2\n", 1, /1 is assumed/],
  ])("the applicant's own pattern is not doubled: %j", (text, field, warning) => {
    const { path, warnings } = worked(27, 565, "8km", text);
    expect(path.relativeField).toBeCloseTo(field, 2);
    expect(warnings.join()).toMatch(warning);
  });

  test("each place has its distance, and may have its own height", async () => {
    const path = scratchFile(
      "p.csv",
      "place,population,desired,distance (mi),haat (ft)\nA,90,75,50,\nB,10,75,5,1000\n",
    );
    const result = await json("--places", path, "--erp", "10kW", "--haat", "1000ft");
    expect(result).toMatchObject({ code: 1, lostPercent: 10 });
    expect(result.places[0].undesiredDbu).toBeCloseTo(36.7 + 10, 2);
  });

  test.each([
    [["--desired", "55", "--distance", "5"], /Add --erp/],
    [["--desired", "55", "--erp", "1kW", "--distance", "5"], /--haat/],
    [["--desired", "55", "--erp", "1kW", "--haat", "90", "--distance", "600"], /up to 500 km/],
  ])("refuses %j", async (more, why) => {
    expect(await protection(...more)).toMatchObject({ code: 2, stderr: expect.stringMatching(why) });
  });
});
