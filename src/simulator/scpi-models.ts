/** The simulated SCPI analyzers. Written apart from the driver's dialects, so that each checks the other. */

export type Setting =
  | "start"
  | "stop"
  | "rbw"
  | "attenuation"
  | "points"
  | "detector"
  | "averageType"
  | "continuous"
  | "format"
  | "unit"
  | "referenceLevel"
  | "other";

export interface ScpiModel {
  identity: string;
  /** Short headers with no leading colon. Each can be set and read. */
  headers: Record<string, Setting | undefined>;
  points: number;
  attenuationStepDb: number;
  mostAttenuationDb: number;
  traceQuery: string;
  trace(levels: string[]): string;
  /** Asked in place of *OPC?. Its 256 bit comes on at the second asking, and there is no trace until then. */
  statusQuery?: string;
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
  "UNIT:POW": "unit",
};
const BAND: Record<string, Setting> = { ...COMMON, "BAND:RES": "rbw", "BAND:VID": "other" };
const RIGOL: Record<string, Setting> = {
  ...BAND,
  "TRAC1:MODE": "other",
  "POW:RF:ATT": "attenuation",
  "POW:RF:ATT:AUTO": "other",
  "DISP:WIN:TRAC:Y:SCAL:RLEV": "referenceLevel",
  "FORM:TRAC:DATA": "format",
};
const KEYSIGHT: Record<string, Setting> = {
  ...BAND,
  "AVER:TYPE": "averageType",
  "DISP:WIND:TRAC:Y:RLEV": "referenceLevel",
  "SWE:POIN": "points",
};

export function block(payload: string, digits = String(payload.length).length): string {
  return `#${digits}${String(payload.length).padStart(digits, "0")}${payload}`;
}

const ROHDE_SCHWARZ = {
  headers: {
    ...BAND,
    INST: "other",
    DET: "detector",
    "INP:ATT": "attenuation",
    "DISP:TRAC:MODE": "other",
    "DISP:TRAC:Y:RLEV": "referenceLevel",
    FORM: "format",
  },
  attenuationStepDb: 5,
  mostAttenuationDb: 40,
  traceQuery: "TRAC:DATA? TRACE1",
  trace: (levels: string[]) => levels.join(",").replace(/e([+-])/g, (_, sign: string) => `E${sign}00`),
} as const;
const ANRITSU = {
  headers: {
    ...BAND,
    "POW:RF:ATT": "attenuation",
    "DISP:WIND:TRAC:Y:SCAL:RLEV": "referenceLevel",
    "FORM:DATA": "format",
  },
  attenuationStepDb: 5,
  mostAttenuationDb: 50,
  statusQuery: "STAT:OPER?",
  traceQuery: "TRAC:DATA? 1",
  trace: (levels: string[]) => block(levels.join(",")),
} as const;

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
      "DISP:WIND:TRAC:Y:RLEV": "referenceLevel",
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
    headers: { ...RIGOL, DET: "detector" },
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
      ...KEYSIGHT,
      "INST:SEL": "other",
      "CONF:SAN": "other",
      "DET:TRAC": "detector",
      "POW:ATT": "attenuation",
      FORM: "format",
    },
    points: 1001,
    attenuationStepDb: 2,
    mostAttenuationDb: 70,
    traceQuery: "TRAC? TRACE1",
    trace: (levels) => levels.join(","),
    overload: { query: "STAT:QUES:INT:COND?", bits: 16 },
  },
  "rigol-rsa": {
    identity: "Rigol Technologies,RSA3045,SIMULATED,00.03.00",
    headers: { ...RIGOL, "DET:TRAC1": "detector", "SWE:POIN": "points" },
    points: 801,
    attenuationStepDb: 1,
    mostAttenuationDb: 50,
    traceQuery: "TRAC:DATA? TRACE1",
    trace: (levels) => levels.join(", "),
  },
  "keysight-fieldfox": {
    identity: "Keysight Technologies,N9918B,SIMULATED,A.12.00",
    headers: {
      ...KEYSIGHT,
      "INST:SEL": "other",
      "UNIT:POW": undefined,
      "AMPL:UNIT": "unit",
      "DET:FUNC": "detector",
      "TRAC1:TYPE": "other",
      "POW:RF:ATT": "attenuation",
      "FORM:DATA": "format",
    },
    points: 401,
    attenuationStepDb: 5,
    mostAttenuationDb: 30,
    traceQuery: "TRAC1:DATA?",
    trace: (levels) => levels.join(",").toUpperCase(),
  },
  "keysight-esa": {
    identity: "Hewlett-Packard, E4402B, SIMULATED, A.14.01",
    headers: { ...KEYSIGHT, DET: "detector", "POW:ATT": "attenuation", "FORM:TRAC:DATA": "format" },
    points: 401,
    attenuationStepDb: 5,
    mostAttenuationDb: 65,
    traceQuery: "TRAC:DATA? TRACE1",
    trace: (levels) => levels.join(","),
    lineEnd: "\r\n",
  },
  "rs-fsv": {
    ...ROHDE_SCHWARZ,
    identity: "Rohde&Schwarz,FSV-7,SIMULATED,3.40",
    headers: { ...ROHDE_SCHWARZ.headers, "SWE:POIN": "points" },
    points: 691,
    overload: { query: "STAT:QUES:POW:COND?", bits: 4 },
  },
  "rs-fpc": { ...ROHDE_SCHWARZ, identity: "Rohde&Schwarz,FPC1000,SIMULATED,1.00", points: 1183 },
  "rs-fsh": { ...ROHDE_SCHWARZ, identity: "Rohde&Schwarz,FSH8,SIMULATED,V3.30", points: 631 },
  "anritsu-ms2710x": {
    ...ANRITSU,
    identity: "Anritsu,MS27101A,SIMULATED,2020.4.1",
    headers: { ...ANRITSU.headers, "TRAC1:DET": "detector", "DISP:POIN": "points" },
    points: 501,
  },
  anritsu: {
    ...ANRITSU,
    identity: '"Anritsu,MS2712E/25/31,SIMULATED,1.58"',
    headers: { ...ANRITSU.headers, DET: "detector" },
    points: 551,
  },
} satisfies Record<string, ScpiModel>;

export type ScpiModelName = keyof typeof SCPI_MODELS;
