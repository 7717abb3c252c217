import { expect, test } from "vitest";
import { readPlaces } from "../../../src/commands/support/places.js";
import { scratchFile } from "../../support/cli.js";

const read = (content) => readPlaces(scratchFile("places.csv", content)).places;
const HEADING = "place,population,desired,undesired\n";

test.each([
  ["quotes and a total", `${HEADING}"Elk Park","12,000",55.5,-3\n# 2020 census\nAsh,40,60 dBu,61\nTotal,"12,040",,\n`],
  [
    "a title and another order",
    "Study 4\r\n\r\nUndesired (dBu),Desired (dBµV/m),D/U,Name,2020 Pop.\r\n-3,55.5,58.5,Elk Park,12000\r\n61,60,-1,Ash,40",
  ],
  ["decimal commas", "Town;People;D;U\nElk Park;12.000;55,5;\u22123\nAsh;40;60;61\n"],
  [
    "UTF-16 and tabs",
    Buffer.from(`\ufeff${HEADING}Elk Park,12 000,55.5,-3\nAsh,40,60,61\n`.replaceAll(",", "\t"), "utf16le"),
  ],
  ["spaces", "place  population  desired  undesired\nElk Park  12000  55.5  -3\nAsh  40  60  61\n"],
  [
    "a row of units, in a fence",
    `\`\`\`csv\n${HEADING}-,people,dBu,(dBu)\nElk Park,12000,55.5,-3\nAsh,40,60,61\n\`\`\`\n`,
  ],
  ["no heading", "Elk Park,12000,55.5,-3\nAsh,40,60,61\n"],
  ["two files joined", `${HEADING}Elk Park,12000,55.5,-3\n${HEADING}Ash,40,60,61\n`],
])("reads %s", (_, content) => {
  expect(read(content)).toEqual([
    { name: "Elk Park", population: 12000, desiredDbu: 55.5, undesiredDbu: -3 },
    { name: "Ash", population: 40, desiredDbu: 60, undesiredDbu: 61 },
  ]);
});

test.each([
  [`${HEADING}Ash,40,60,61\nElk,500,55,\n`, /line 3: the undesired is missing/],
  [`${HEADING}Ash,-40,60,61\n`, /population is "-40"/],
  [`${HEADING}Ash,40,-60 dBm,61\n`, /in dBu/],
  [`${HEADING}Ash,1,200,60,61\n`, /line 2 has more than 4 cells/],
  ["place,population,desired (mV/m),undesired\nAsh,40,60,61\n", /not in dBu/],
  ["place,desired,undesired\nAsh,60,61\n", /Start it with: place,population/],
  ["place population desired undesired\nAsh 12 500 60 61\nElk 5 60 61\n", /line 2 has more/],
  [`${HEADING},,dBm,dBm\nAsh,40,-60,-61\n`, /not in dBu/],
  [HEADING, /no rows/],
])("refuses %j", (content, why) => {
  expect(() => read(content)).toThrow(why);
});
