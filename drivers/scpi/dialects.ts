/** Integers are thousandths of a dBm. */
export const ENCODINGS = ["ascii", "int32-le", "float32-le", "float32-be"] as const;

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
  attenuationStepDb?: number;
  mostAttenuationDb?: number;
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
  detectorQuery: string;
  /** Where the average detector is RMS only with power averaging. */
  averageTypeQuery?: string;
  /** Answers DBM, DBUV or the like. */
  unitQuery?: string;
  traceQuery: string;
  encoding?: (typeof ENCODINGS)[number];
  overloadQuery?: string;
  overloadBits?: number;
}

export const COMMON = {
  start: ":FREQ:STAR",
  stop: ":FREQ:STOP",
  rbw: ":BAND:RES",
  vbw: ":BAND:VID",
  trigger: ":INIT:IMM",
  doneQuery: "*OPC?",
};

function setup(commands: string[], unit = ":UNIT:POW"): Pick<Dialect, "setup" | "unitQuery"> {
  return { setup: [`${unit} DBM`, ...commands, ":INIT:CONT OFF"], unitQuery: `${unit}?` };
}

const ROHDE_SCHWARZ = {
  ...COMMON,
  // Its "average" detector takes the mean of voltages.
  ...setup([":DET RMS", ":DISP:TRAC:MODE WRIT", ":FORM ASC"]),
  hertz: "HZ",
  attenuation: ":INP:ATT",
  attenuationStepDb: 5,
  referenceLevel: ":DISP:TRAC:Y:RLEV",
  detectorQuery: ":DET?",
  traceQuery: ":TRAC:DATA? TRACE1",
};
const ANRITSU = {
  ...COMMON,
  attenuation: ":POW:RF:ATT",
  attenuationStepDb: 5,
  referenceLevel: ":DISP:WIND:TRAC:Y:SCAL:RLEV",
  doneQuery: ":STAT:OPER?",
  doneBits: 256,
  traceQuery: ":TRAC:DATA? 1",
};

/** The first whose `identity` matches the reply to *IDN? is used. */
export const DIALECTS = {
  "siglent-ssa": {
    ...COMMON,
    identity: /siglent.*,\s*(SSA|SVA|SHA)/i,
    ...setup([":DET:TRAC1 AVER", ":AVER:TYPE POW", ":TRAC1:MODE WRIT", ":FORM ASC"]),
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
    ...setup([":DET RMS", ":TRAC1:MODE WRIT", ":FORM:TRAC:DATA ASC"]),
    attenuation: ":POW:RF:ATT",
    manualAttenuation: ":POW:RF:ATT:AUTO OFF",
    referenceLevel: ":DISP:WIN:TRAC:Y:SCAL:RLEV",
    mostAttenuationDb: 30,
    mostPoints: 601,
    detectorQuery: ":DET?",
    traceQuery: ":TRAC:DATA? TRACE1",
  },
  "keysight-x": {
    ...COMMON,
    identity: /(keysight|agilent).*,\s*N90\d\d/i,
    mode: [":INST:SEL SA", ":CONF:SAN"],
    ...setup([":DET:TRAC AVER", ":AVER:TYPE RMS", ":FORM ASC"]),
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
  "rigol-rsa": {
    ...COMMON,
    identity: /rigol.*,\s*RSA/i,
    ...setup([":DET:TRAC1 RAV", ":TRAC1:MODE WRIT", ":FORM:TRAC:DATA ASC"]),
    attenuation: ":POW:RF:ATT",
    manualAttenuation: ":POW:RF:ATT:AUTO OFF",
    referenceLevel: ":DISP:WIN:TRAC:Y:SCAL:RLEV",
    points: ":SWE:POIN",
    mostPoints: 10001,
    detectorQuery: ":DET:TRAC1?",
    traceQuery: ":TRAC:DATA? TRACE1",
  },
  "keysight-fieldfox": {
    ...COMMON,
    identity: /(keysight|agilent).*,\s*N99\d\d/i,
    mode: [':INST:SEL "SA"'],
    ...setup([":DET:FUNC AVER", ":AVER:TYPE POW", ":TRAC1:TYPE CLRW", ":FORM:DATA ASC,0"], ":AMPL:UNIT"),
    attenuation: ":POW:RF:ATT",
    attenuationStepDb: 5,
    mostAttenuationDb: 30,
    referenceLevel: ":DISP:WIND:TRAC:Y:RLEV",
    points: ":SWE:POIN",
    mostPoints: 10001,
    detectorQuery: ":DET:FUNC?",
    averageTypeQuery: ":AVER:TYPE?",
    traceQuery: ":TRAC1:DATA?",
  },
  "keysight-esa": {
    ...COMMON,
    identity: /(hewlett|agilent).*,\s*E44(0\d|11)B/i,
    ...setup([":DET AVER", ":AVER:TYPE RMS", ":FORM:TRAC:DATA ASC"]),
    attenuation: ":POW:ATT",
    attenuationStepDb: 5,
    referenceLevel: ":DISP:WIND:TRAC:Y:RLEV",
    points: ":SWE:POIN",
    mostPoints: 8192,
    detectorQuery: ":DET?",
    averageTypeQuery: ":AVER:TYPE?",
    traceQuery: ":TRAC:DATA? TRACE1",
  },
  "rs-fsv": {
    ...ROHDE_SCHWARZ,
    identity: /rohde.*,\s*FSV/i,
    points: ":SWE:POIN",
    mostPoints: 10001,
    overloadQuery: ":STAT:QUES:POW:COND?",
    overloadBits: 1 | 4,
  },
  "rs-fpc": { ...ROHDE_SCHWARZ, identity: /rohde.*,\s*(FPC|FPH|ETL|FSL)/i, mode: [":INST SAN"], mostPoints: 1183 },
  "rs-fsh": { ...ROHDE_SCHWARZ, identity: /rohde.*,\s*FSH/i, mostPoints: 631 },
  "anritsu-ms2710x": {
    ...ANRITSU,
    identity: /anritsu.*,\s*MS2710\dA/i,
    ...setup([":TRAC1:DET RMS", ":FORM:DATA ASC"]),
    points: ":DISP:POIN",
    mostPoints: 4001,
    detectorQuery: ":TRAC1:DET?",
  },
  anritsu: {
    ...ANRITSU,
    identity: /anritsu.*,\s*MS27/i,
    ...setup([":DET RMS", ":FORM:DATA INT,32"]),
    mostPoints: 551,
    detectorQuery: ":DET?",
    encoding: "int32-le",
  },
} satisfies Record<string, Dialect & { identity: RegExp }>;

export type DialectName = keyof typeof DIALECTS;
export const DIALECT_NAMES = Object.keys(DIALECTS) as DialectName[];

export function dialectOf(identity: string): Dialect | undefined {
  return Object.values(DIALECTS).find((dialect) => dialect.identity.test(identity));
}
