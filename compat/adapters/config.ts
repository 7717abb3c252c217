import * as commissioning from "../../src/commissioning/init.js";
import { stationKeys } from "../../src/config/station.js";
import * as transmitter from "../../src/config/transmitter.js";
import { loadConfig } from "../../src/daemon/config.js";
import { measurementKeys } from "../../src/measurements/declared.js";

const { standard, ...rest } = stationKeys;

export const rulebookKeys = rest;
export const insightKeys = { standard, ...measurementKeys };
export const transmitterSchema = transmitter.transmitterSchema(measurementKeys);

export const init = (flags: commissioning.InitFlags): Promise<void> => commissioning.init(flags, loadConfig);
