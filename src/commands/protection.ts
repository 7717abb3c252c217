import { type Command, Option } from "commander";
import { EXIT, InputError } from "../base/errors.js";
import { readInput } from "../base/files.js";
import { formatDb, listOf } from "../base/format.js";
import { parseQuantity } from "../base/quantities.js";
import { areAdjacent, channelWarning } from "../rules/channels.js";
import { type Mask, MASKS } from "../rules/masks.js";
import {
  type Pairing,
  parseStationClass,
  type Place,
  relationOf,
  ruleOf,
  type Screen,
  screenPlaces,
  serviceFieldDbu,
  STATION_CLASSES,
} from "../rules/protection.js";
import { lessAttenuationOr } from "../spectrum/advice.js";
import { MAX_FILE_BYTES, readSpectrum } from "../spectrum/formats/index.js";
import { judgeRatio, measureRatio } from "../spectrum/off-air-ratio.js";
import { headingText, lossText, pathText, placesText, ratioText, stricterText } from "../terminal/protection-text.js";
import { toJson } from "../terminal/table.js";
import { A_DISTANCE, type Antenna, antennaOf, heightFlag, parseDistanceKm } from "./support/antenna.js";
import { channelFlag, countFlag, flag, maskFlag, powerFlag } from "./support/flags.js";
import { DBU, readPlaces } from "./support/places.js";

interface Flags extends Omit<Pairing, "analog"> {
  analog?: boolean;
  desired?: number;
  undesired?: number;
  erp?: number;
  haat?: number;
  distance?: number;
  elevationPattern?: string;
  places?: string;
  offAir?: string;
  trace?: number;
  json?: boolean;
}

/** One way of getting a D/U. `under` gives the outcome as it would be with any mask. */
interface Study {
  under(mask: Mask): { facts: { verdict: Screen["verdict"] }; summary: string };
  detail?: { facts: object; text: string };
  warnings: string[];
}

const NOTICE = "This is a screen on the levels given, not the FCC's Longley-Rice study (OET Bulletin 69).";
const CLASSES = listOf(STATION_CLASSES, "or");
const EXIT_CODES = { pass: EXIT.ok, fail: EXIT.fail, inconclusive: EXIT.inconclusive };

const fieldFlag = flag((text) => {
  const { value, unit = "" } = parseQuantity(text) ?? {};
  return DBU.test(unit) ? value : undefined;
}, "a field strength in dBu, such as 55 or 55dBu");

export function define(command: Command): void {
  const pair = ["desired", "undesired", "distance"];
  command
    .description("screen our signal against the protection owed to another station (47 CFR 74.793)")
    .requiredOption("--channel <n>", "our RF channel", channelFlag)
    .requiredOption("--mask <mask>", "our mask: simple, stringent or full-service", maskFlag)
    .requiredOption("--other-channel <n>", "the other station's RF channel", channelFlag)
    .requiredOption("--other-class <class>", CLASSES, flag(parseStationClass, CLASSES))
    .option("--analog", "the other station is analog: use the 2010 edition's ratios and UHF taboos")
    .option("--desired <dbu>", "the other station's field strength at one place", fieldFlag)
    .option("--undesired <dbu>", "our field strength there", fieldFlag)
    .addOption(
      new Option("--erp <power>", "our ERP, such as 15kW, to work our field out from")
        .argParser(powerFlag)
        .conflicts("undesired"),
    )
    .option("--haat <height>", "our height above average terrain, such as 300m or 984ft", heightFlag)
    .option(
      "--distance <length>",
      "from our antenna to the place, such as 40km or 25mi",
      flag(parseDistanceKm, A_DISTANCE),
    )
    .option("--elevation-pattern <file>", "a table of depression angle and relative field, in place of OET-69's")
    .addOption(
      new Option("--places <file>", "a table of place, population, desired, and undesired or distance").conflicts(pair),
    )
    .addOption(
      new Option("--off-air <trace>", "a trace of both channels, taken on an antenna").conflicts([
        ...pair,
        "places",
        "erp",
        "analog",
      ]),
    )
    .option("--trace <n>", "take the trace file's Nth trace or sweep", countFlag)
    .option("--json", "print the result as JSON")
    .action(protection);
}

function protection(flags: Flags): void {
  const { channel, mask, otherChannel, otherClass, analog = false } = flags;
  const pairing = { channel, mask, otherChannel, otherClass, analog };
  const study = studyOf(pairing, flags);
  const outcome = study.under(mask);
  const relation = relationOf(pairing);
  const stricter = MASKS.slice(MASKS.indexOf(mask) + 1).map((each) => ({ mask: each, ...study.under(each) }));
  const warnings = [...new Set([...study.warnings, channelWarning(channel), channelWarning(otherChannel)])].filter(
    (warning) => warning !== undefined,
  );
  const result = {
    ...outcome.facts,
    ...pairing,
    rule: ruleOf(pairing),
    relation,
    ...study.detail?.facts,
    stricterMasks: stricter.map((each) => ({ mask: each.mask, ...each.facts })),
    warnings,
    notice: NOTICE,
  };
  const paragraphs = [
    `${outcome.summary}\n${headingText(pairing)}`,
    study.detail?.text,
    stricterText(pairing, stricter),
    [...warnings, NOTICE].join("\n"),
  ];
  console.log(flags.json ? toJson(result) : paragraphs.filter(Boolean).join("\n\n"));
  process.exitCode = EXIT_CODES[outcome.facts.verdict];
}

function studyOf(pairing: Pairing, flags: Flags): Study {
  const { erp, haat, distance, elevationPattern } = flags;
  if (erp === undefined && (haat ?? distance ?? elevationPattern) !== undefined) {
    throw new InputError("--haat, --distance and --elevation-pattern are for working out our field. Add --erp.");
  }
  if (flags.offAir !== undefined) return offAirStudy(pairing, flags.offAir, flags.trace);
  if (flags.trace !== undefined) throw new InputError("--trace picks a trace from the file given with --off-air.");
  const antenna = erp === undefined ? undefined : antennaOf(pairing.channel, erp, haat, elevationPattern);
  const study =
    flags.places === undefined
      ? onePlaceStudy(pairing, placeOf(flags, antenna))
      : placesStudy(pairing, readPlaces(flags.places, antenna));
  return { ...study, warnings: [...(antenna?.warnings() ?? []), ...study.warnings] };
}

function placeOf({ desired, undesired, distance }: Flags, antenna: Antenna | undefined): Place {
  const path = distance === undefined ? undefined : antenna?.fieldAt(distance);
  const undesiredDbu = path?.fieldDbu ?? undesired;
  if (desired !== undefined && undesiredDbu !== undefined) {
    return { name: "", population: 1, desiredDbu: desired, undesiredDbu, path };
  }
  throw new InputError(
    antenna
      ? "With --erp, give both --desired and --distance, or --places FILE."
      : "Give both --desired and --undesired, or --desired with --erp, --haat and --distance, or --places FILE, or --off-air TRACE.",
  );
}

function onePlaceStudy(pairing: Pairing, place: Place): Study {
  const { desiredDbu, undesiredDbu, path } = place;
  const leastDbu = serviceFieldDbu(pairing);
  const unserved = `The other station does not serve this place: ${desiredDbu} dBu is under ${leastDbu} dBu.`;
  return {
    under(mask) {
      const { verdict, places } = screenPlaces({ ...pairing, mask }, [place]);
      const { duDb = null, thresholdDb = null, marginDb = null, state } = places[0] ?? {};
      const facts = {
        verdict,
        duDb,
        thresholdDb,
        marginDb,
        state,
        desiredDbu,
        undesiredDbu,
        serviceFieldDbu: leastDbu,
      };
      return { facts, summary: ratioText(facts) };
    },
    detail: path && { facts: { path }, text: pathText(path) },
    warnings: desiredDbu < leastDbu ? [`${unserved} No protection is owed here; try a place that it serves.`] : [],
  };
}

function placesStudy(pairing: Pairing, given: { places: Place[]; warnings: string[] }): Study {
  const { places } = screenPlaces(pairing, given.places);
  return {
    under(mask) {
      const screen = screenPlaces({ ...pairing, mask }, given.places);
      return { facts: { ...screen, places: undefined }, summary: lossText(screen) };
    },
    detail: { facts: { serviceFieldDbu: serviceFieldDbu(pairing), places }, text: placesText(pairing, places) },
    warnings: given.warnings,
  };
}

function offAirStudy(pairing: Pairing, path: string, trace: number | undefined): Study {
  if (!areAdjacent(pairing.channel, pairing.otherChannel)) {
    throw new InputError(
      `A trace gives D/U only for adjacent channels, which ${pairing.channel} and ${pairing.otherChannel} are not. ` +
        "Give --desired and --undesired instead.",
    );
  }
  const file = readSpectrum(readInput(path, MAX_FILE_BYTES), { name: path, trace });
  const measured = measureRatio(file.trace, pairing);
  const ratio = typeof measured === "string" ? undefined : measured;
  const warnings = [
    typeof measured === "string"
      ? measured
      : "A trace shows one place at one time, and not whether the other station's protected service reaches it.",
    ...file.warnings,
  ];
  if (ratio && judgeRatio(pairing, ratio).verdict === "inconclusive") {
    const range = `${formatDb(ratio.leastDb)} to ${formatDb(ratio.mostDb)}`;
    warnings.unshift(
      `Allowing for noise, D/U is from ${range}. Use ${lessAttenuationOr(file.trace.attenuationDb, " or ")}more antenna gain.`,
    );
  }
  return {
    under(mask) {
      const facts = judgeRatio({ ...pairing, mask }, ratio);
      return { facts, summary: ratioText(facts) };
    },
    warnings,
  };
}
