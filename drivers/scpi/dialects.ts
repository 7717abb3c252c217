/** What each family of analyzers calls its settings. A header sets with a value after it, and reads with a "?". */
export interface Dialect {
  /** Sent once a connection, to reach the swept analyzer mode. */
  mode?: string[];
  /** Sent before every sweep: dBm, RMS detection, clear-write, single sweep and the trace format. */
  setup: string[];
  start: string;
  stop: string;
  rbw: string;
  vbw?: string;
  /** Put after each frequency, where the default unit may not be Hz. */
  hertz?: string;
  attenuation?: string;
  /** Sent before the attenuation is set. */
  manualAttenuation?: string;
  referenceLevel?: string;
  /** The header, where the count can be set. It is never read: the trace gives it. */
  points?: string;
  /** The count where it is fixed, or else the most. */
  mostPoints: number;
  trigger: string;
  /** Asked until its answer is not zero, or has `doneBits` set. */
  doneQuery: string;
  doneBits?: number;
  /** Where `doneQuery` may answer before the sweep has ended. */
  sweepTimeQuery?: string;
  detectorQuery?: string;
  /** Where the average detector is RMS only with power averaging. */
  averageTypeQuery?: string;
  traceQuery: string;
  overloadQuery?: string;
  overloadBits?: number;
}

const COMMON = {
  start: ":FREQ:STAR",
  stop: ":FREQ:STOP",
  rbw: ":BAND:RES",
  vbw: ":BAND:VID",
  trigger: ":INIT:IMM",
  doneQuery: "*OPC?",
};
const setup = (...commands: string[]): string[] => [":UNIT:POW DBM", ...commands, ":INIT:CONT OFF"];

/** `identity` matches the reply to *IDN?. */
export const DIALECTS = {
  "siglent-ssa": {
    ...COMMON,
    identity: /siglent.*,\s*(SSA|SVA|SHA)/i,
    setup: setup(":DET:TRAC1 AVER", ":AVER:TYPE POW", ":TRAC1:MODE WRIT", ":FORM ASC"),
    rbw: ":BWID",
    vbw: ":BWID:VID",
    attenuation: ":POW:ATT",
    manualAttenuation: ":POW:ATT:AUTO OFF",
    referenceLevel: ":DISP:WIND:TRAC:Y:RLEV",
    mostPoints: 751,
    sweepTimeQuery: ":SWE:TIME?",
    detectorQuery: ":DET:TRAC1?",
    averageTypeQuery: ":AVER:TYPE?",
    traceQuery: ":TRAC:DATA? 1",
  },
  // One query that a DSA815 cannot answer kills its port until it is switched off. Add none on a guess.
  "rigol-dsa": {
    ...COMMON,
    identity: /rigol.*,\s*DSA/i,
    setup: setup(":DET RMS", ":TRAC1:MODE WRIT", ":FORM:TRAC:DATA ASC"),
    attenuation: ":POW:RF:ATT",
    manualAttenuation: ":POW:RF:ATT:AUTO OFF",
    referenceLevel: ":DISP:WIN:TRAC:Y:SCAL:RLEV",
    mostPoints: 601,
    detectorQuery: ":DET?",
    traceQuery: ":TRAC:DATA? TRACE1",
  },
  "keysight-x": {
    ...COMMON,
    identity: /(keysight|agilent).*,\s*N90\d\d/i,
    mode: [":INST:SEL SA", ":CONF:SAN"],
    setup: setup(":DET:TRAC AVER", ":AVER:TYPE RMS", ":FORM ASC"),
    attenuation: ":POW:ATT",
    referenceLevel: ":DISP:WIND:TRAC:Y:RLEV",
    points: ":SWE:POIN",
    mostPoints: 20001,
    detectorQuery: ":DET:TRAC?",
    averageTypeQuery: ":AVER:TYPE?",
    traceQuery: ":TRAC? TRACE1",
    overloadQuery: ":STAT:QUES:INT:COND?",
    overloadBits: 16 | 32,
  },
} satisfies Record<string, Dialect & { identity: RegExp }>;

export type DialectName = keyof typeof DIALECTS;
export const DIALECT_NAMES = Object.keys(DIALECTS) as DialectName[];

export function dialectOf(identity: string): Dialect | undefined {
  return Object.values(DIALECTS).find((dialect) => dialect.identity.test(identity));
}
