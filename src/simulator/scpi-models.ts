/** The simulated SCPI analyzers. Written apart from the driver's dialects, so that each checks the other. */

export type Setting =
  "start" | "stop" | "rbw" | "attenuation" | "points" | "detector" | "averageType" | "continuous" | "format" | "other";

export interface ScpiModel {
  identity: string;
  /** Short headers with no leading colon. Each can be set and read. */
  headers: Record<string, Setting>;
  points: number;
  attenuationStepDb: number;
  mostAttenuationDb: number;
  traceQuery: string;
  trace(levels: string[]): string;
  overload?: { query: string; bits: number };
  /** Sent on connection. */
  greeting?: string;
  lineEnd?: string;
  /** *OPC? answers at once, and the trace is the old one until the sweep time has passed. */
  answersEarly?: boolean;
  /** After a query that it does not know, it answers nothing more, on any connection. */
  hangs?: boolean;
}

const COMMON: Record<string, Setting> = {
  "FREQ:STAR": "start",
  "FREQ:STOP": "stop",
  "INIT:CONT": "continuous",
  "UNIT:POW": "other",
};
const BAND: Record<string, Setting> = { ...COMMON, "BAND:RES": "rbw", "BAND:VID": "other" };

export function block(payload: string, digits = String(payload.length).length): string {
  return `#${digits}${String(payload.length).padStart(digits, "0")}${payload}`;
}

export const SCPI_MODELS = {
  "siglent-ssa": {
    identity: "Siglent Technologies,SSA3032X Plus,SIMULATED,3.2.2.5",
    headers: {
      ...COMMON,
      BWID: "rbw",
      "BWID:VID": "other",
      "DET:TRAC1": "detector",
      "AVER:TYPE": "averageType",
      "TRAC1:MODE": "other",
      "POW:ATT": "attenuation",
      "POW:ATT:AUTO": "other",
      "DISP:WIND:TRAC:Y:RLEV": "other",
      FORM: "format",
    },
    points: 751,
    attenuationStepDb: 1,
    mostAttenuationDb: 51,
    traceQuery: "TRAC:DATA? 1",
    trace: (levels) => `${levels.join(",")},`,
    greeting: "Welcome to the SCPI instrument\r\n",
    lineEnd: "\n\0",
    answersEarly: true,
  },
  "rigol-dsa": {
    identity: "Rigol Technologies,DSA815,SIMULATED,00.01.19.00.02",
    headers: {
      ...BAND,
      DET: "detector",
      "TRAC1:MODE": "other",
      "POW:RF:ATT": "attenuation",
      "POW:RF:ATT:AUTO": "other",
      "DISP:WIN:TRAC:Y:SCAL:RLEV": "other",
      "FORM:TRAC:DATA": "format",
    },
    points: 601,
    attenuationStepDb: 1,
    mostAttenuationDb: 30,
    traceQuery: "TRAC:DATA? TRACE1",
    trace: (levels) => block(` ${levels.join(", ")}`, 9),
    hangs: true,
  },
  "keysight-x": {
    identity: "Keysight Technologies,N9020B,SIMULATED,A.24.57",
    headers: {
      ...BAND,
      "INST:SEL": "other",
      "CONF:SAN": "other",
      "DET:TRAC": "detector",
      "AVER:TYPE": "averageType",
      "POW:ATT": "attenuation",
      "DISP:WIND:TRAC:Y:RLEV": "other",
      "SWE:POIN": "points",
      FORM: "format",
    },
    points: 1001,
    attenuationStepDb: 2,
    mostAttenuationDb: 70,
    traceQuery: "TRAC? TRACE1",
    trace: (levels) => levels.join(","),
    overload: { query: "STAT:QUES:INT:COND?", bits: 16 },
  },
} satisfies Record<string, ScpiModel>;

export type ScpiModelName = keyof typeof SCPI_MODELS;
