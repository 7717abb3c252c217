import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { maskwatch, scratchDir, scratchFile } from "../support/cli.js";

const contour = (...more) => maskwatch(["contour", "--channel", "27", "--erp", "15kW", ...more]);

test("gives the distance in words, and as JSON from feet", async () => {
  expect((await contour("--haat", "300m")).stdout).toMatch(/51 dBu .*74\.792.* 55\.6 km \(34\.5 mi\)/);
  const { code, stdout } = await contour("--haat", "984.25ft", "--json");
  expect(code).toBe(0);
  expect(JSON.parse(stdout)).toMatchObject({ fieldDbu: 51, distanceKm: expect.closeTo(55.551, 2), warnings: [] });
});

test("takes a site below the terrain as 30 m, and says so", async () => {
  expect((await contour("--haat", "-120m")).stdout).toMatch(/29\.1 km[^]*taken as 30 m/);
});

test("writes a closed, anticlockwise ring round the site", async () => {
  const path = join(scratchDir(), "map.geojson");
  await contour("--haat", "300m", "--site", "40,-105", "--geojson", path);
  const [polygon, site] = JSON.parse(readFileSync(path, "utf8")).features;
  const [ring] = polygon.geometry.coordinates;
  expect(site.geometry).toEqual({ type: "Point", coordinates: [-105, 40] });
  expect(ring).toHaveLength(361);
  // A degree of latitude here is 111.04 km.
  expect(ring[0]).toEqual([-105, expect.closeTo(40 + 55.551 / 111.04, 3)]);
  expect(ring[360]).toEqual(ring[0]);
  expect(ring[90][0]).toBeLessThan(-105.6);
});

test.each([
  [[], /--haat/],
  [["--haat", "tall"], /300m or 984ft/],
  [["--haat", "300m", "--erp", "6000kW"], /at most 5500 kW/],
  [["--haat", "300m", "--geojson", "-"], /Add --site/],
])("refuses %j", async (more, why) => {
  expect(await contour(...more)).toMatchObject({ code: 2, stdout: "", stderr: expect.stringMatching(why) });
});

test("radials in feet and percent, with heights on only some, shape the map", async () => {
  const path = scratchFile(
    "r.csv",
    "Pine Ridge\nAzimuth (°);HAAT (ft);Relative field (%)\n0;984,25;100\n90°;;50\n180;30 m;100\n360;984,25;100\n",
  );
  const { radials, distanceKm } = JSON.parse((await contour("--radials", path, "--json")).stdout);
  expect(distanceKm).toBeCloseTo(55.551, 2);
  expect(radials).toMatchObject([
    { azimuthDeg: 0 },
    { azimuthDeg: 90, haatM: expect.closeTo(165, 1), erpW: 3750 },
    { azimuthDeg: 180, distanceKm: expect.closeTo(29.083, 2) },
  ]);
  const map = JSON.parse((await contour("--radials", path, "--site", "40,-105", "--geojson", "-")).stdout);
  expect(map.features[0].geometry.coordinates[0][180]).toEqual([-105, expect.closeTo(40 - 29.083 / 111.03, 3)]);
});

test.each([
  ["azimuth,haat,field\n0,100,70\n", /line 2: the field is "70"/],
  ["azimuth,haat\n0,100\n360,200\n", /line 3.*only one/],
  ["azimuth,field\n0,1\n", /Add --haat/],
])("refuses the radials %j", async (text, why) => {
  const result = await contour("--radials", scratchFile("r.csv", text));
  expect(result).toMatchObject({ code: 2, stderr: expect.stringMatching(why) });
});
