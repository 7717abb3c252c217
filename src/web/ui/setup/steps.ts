import type { FunctionComponent } from "preact";
import type { Draft } from "../../../config/draft.js";
import type { Finding } from "../../setup/contract.js";
import { usersOf } from "../../setup/plan.js";
import { AccessStep } from "./access.js";
import { AnalyzerStep } from "./analyzer.js";
import { MetersStep } from "./meters.js";
import { PagingStep } from "./paging.js";
import { StationStep } from "./station.js";

export interface Step {
  path: string;
  tab: string;
  title: string;
  about: string;
  /** The keys that it has fields for. */
  keys?: RegExp;
  /** It shows one transmitter at a time. */
  ofOne?: boolean;
  component?: FunctionComponent;
}

export const LAST: Step = {
  path: "save",
  tab: "Save",
  title: "Check and save",
  about: "Nothing has been written yet.",
};

export const STEPS: readonly Step[] = [
  {
    path: "station",
    tab: "Station",
    title: "Your station",
    about: "Have the licence to hand. maskwatch only reads: it never writes to a transmitter.",
    keys: /^site\.(id|name|timezone)$|^transmitters\..*\.(callSign|channel|mask|licensedPower)$/,
    component: StationStep,
  },
  {
    path: "power",
    tab: "Power",
    title: "Power and VSWR",
    about: "Connect to a meter, and compare what it reads with the front panel.",
    keys: /^transmitters\..*\.meters\./,
    ofOne: true,
    component: MetersStep,
  },
  {
    path: "analyzer",
    tab: "Analyzer",
    title: "The emission mask",
    about: "A spectrum analyzer watches the mask, and is a second witness that you are on the air.",
    keys: /^transmitters\..*\.analyzer(\.|$)/,
    ofOne: true,
    component: AnalyzerStep,
  },
  {
    path: "paging",
    tab: "Paging",
    title: "Who is paged",
    about: "Choose how to be told of an alarm, and see a test arrive.",
    keys: /^notify\./,
    component: PagingStep,
  },
  {
    path: "access",
    tab: "Access",
    title: "Who may look",
    about: "The dashboard shows the present state, and is where an alarm is acknowledged.",
    keys: /^http\.(host|port|publicUrl|users)/,
    component: AccessStep,
  },
  LAST,
];

/** A link's error is that of the first device on it. */
export function keyOf({ key }: Finding, draft: Draft): string {
  const [device] = usersOf(draft, /^links\.([^.]+)/.exec(key)?.[1] ?? "");
  return device ? [...device, "link"].join(".") : key;
}

export const stepOf = (error: Finding, draft: Draft): Step =>
  STEPS.find(({ keys }) => keys?.test(keyOf(error, draft))) ?? LAST;
