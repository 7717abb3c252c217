/** Each maker's layout, written around any rows of [Hz, dBm]. `states` is what the layout says besides the points. */

const lines = (...parts) => `${parts.flat().join("\r\n")}\r\n`;
const mhz = (hz) => (hz / 1e6).toFixed(6);
const dbuv = (dbm) => (dbm + 107).toFixed(2);
const stepOf = (rows) => rows[1][0] - rows[0][0];

function hops(rows, time, extra) {
  const step = stepOf(rows);
  return Array.from({ length: Math.ceil(rows.length / 20) }, (_, k) => {
    const hop = rows.slice(20 * k, 20 * k + 20);
    const levels = [...hop, ...(extra ? hop.slice(-1) : [])].map(([, db]) => db.toFixed(2));
    return ["2025-03-01", time, hop[0][0], hop[0][0] + hop.length * step, step.toFixed(2), 64, ...levels].join(", ");
  });
}

function settingsAndData(rows) {
  return lines(
    ["Y Axis Unit,dBm", `Number of Points,${rows.length}`, "RBW,+3.0e+04,MAN", "Trace Math By,Log Power"],
    ["Trace Variable A,Trace1", "Trace Type,Max Hold,", "Trace Detector,Pos Peak,", "Trace Data"],
    rows.map(([hz, db]) => `+${hz.toExponential(9)},${db.toExponential(9)},`),
  );
}

export const WRITERS = {
  siglent: {
    states: { format: "siglent-ssa", unit: "dBm", rbwHz: 30e3, detector: "sample", counted: true },
    write: (rows) =>
      lines(
        "Machine Module,SSA3032X,1.0",
        "Y Axis Unit,dBm",
        `Number of Points,${rows.length}`,
        "RBW,30000.000000,Manual",
        "Marker,1,2,3",
        "Trace Name,Trace A",
        "Trace Type,Clear Write",
        "Trace Detector,Sample",
        "Trace Data",
        rows.map(String),
        "Trace Name,Trace B",
        "Trace Type,Blank",
      ),
  },
  tti: {
    states: { format: "tti-psa", unit: "dBuV", rbwHz: 15e3, detector: "max-hold", offsetDb: 107 },
    write: (rows) =>
      lines(
        ["Model Type: PSA2702,", "Trace Type: Peak,", "RBW:    15kHz,", "Reference Level:   107dBuV,"],
        rows.map(([hz, db]) => `0${mhz(hz)},${dbuv(db)}`),
      ),
  },
  "fph with auto peak": {
    states: { format: "rs-handheld", unit: "dBm", rbwHz: 30e3, detector: "peak" },
    write: (rows) =>
      lines(
        ["RBW,30000,Hz,,", "Trace Mode,Clear / Write,,,", "Trace Detector,Auto Peak,,,"],
        "Frequency [Hz],Maximum [dBm],Minimum [dBm],,",
        rows.map(([hz, db]) => `${hz},${db},${db - 4},,`),
      ),
  },
  "rigol dsa": {
    states: { format: "rigol-dsa800", unit: "dBm" },
    write: (rows) =>
      lines(
        "Trace2,",
        "Freq,,Amp,,",
        rows.map(([hz, db]) => `     ${hz},Hz,     ${db}, dBm,`),
      ),
  },
  "rigol rsa": {
    states: { format: "rigol-rsa", rbwHz: 30e3, counted: true },
    write: (rows) =>
      lines(
        "FileType,0",
        `Number of Points,${rows.length}`,
        `Start Frequency,${rows[0][0]}`,
        `Stop Frequency,${rows.at(-1)[0]}`,
        "RBW,30000",
        "RBW Filter BW,0",
        "Detector,3",
        "Y Axis Unit,0",
        "DATA,",
        rows.map(([hz, db]) => `${hz.toExponential(5)},${db}`),
      ),
  },
  "x-series": {
    states: { format: "keysight-xseries", unit: "dBuV", rbwHz: 30e3, detector: "rms", offsetDb: 107, counted: true },
    write: (rows) =>
      lines(
        "AllTrace",
        "Swept SA",
        "A.1,N9010B",
        `Number of Points,${rows.length}`,
        "Average Type,Power(RMS)",
        "RBW,30000",
        "RBW Filter BW,3dB",
        "Trace Type,Maxhold,Clearwrite",
        "Detector,Peak,Average",
        "X Axis Units,Hz",
        "Y Axis Units,dBuV",
        "DATA",
        rows.map(([hz, db]) => `${hz},-893.0103,${dbuv(db)}`),
      ),
  },
  esa: {
    states: { format: "keysight-esa", rbwHz: 30e3, counted: true },
    write: (rows) =>
      lines(
        " 03/01/25  10:00:00,C:\\A.CSV",
        "Model:  ,E4402B\0",
        "Resolution Bandwidth: ,30000,Hz",
        `Num Points: ,0${rows.length}`,
        "",
        ",Trace 1,Trace 2",
        "Hz,  ,  ",
        rows.map(([hz, db]) => `${hz}.000, ${db.toExponential(5)}, -2.14748e+03`),
      ),
  },
  n9340: {
    states: { format: "keysight-n9300", unit: "dBm", rbwHz: 30e3 },
    write: (rows) =>
      lines(
        "File:\0,A.CSV",
        "VBW\0,3000.0\0,AUTO,RBW\0,30000.0\0,MAN",
        "VBW/RBW,0.10,AUTO",
        "Trace Data:(Unit:dBm)",
        "Frequency(Hz),Trace1(VIEW),",
        rows.map(([hz, db]) => `${hz}\0,${db}\0,\0`),
      ),
  },
  n9320: {
    states: { format: "keysight-n9300", unit: "dBm", rbwHz: 30e3, counted: true },
    write: (rows) =>
      lines(
        "Model: ,N9320B",
        "Resolution Bandwidth: ,30000,Hz",
        `Num Points: ,${rows.length}`,
        "No.,Frequency,Amplitude",
        rows.map(([hz, db], i) => `${i + 1},${hz}.0Hz,${db.toExponential(5)}dBm`),
      ),
  },
  n9343c: {
    states: { format: "keysight-n9300", unit: "dBm", rbwHz: 30e3, detector: "max-hold", counted: true },
    write: (rows) => `#44000Machine Module,N9343C,CN1\r\n${settingsAndData(rows)}`,
  },
  "unknown maker, settings but no headings": {
    states: { format: "plain", unit: "dBm", rbwHz: 30e3, detector: "max-hold", counted: true },
    write: (rows) => settingsAndData(rows),
  },
  "x-series emi scan": {
    states: { format: "keysight-xseries", unit: "dBm", detector: "peak" },
    write: (rows) =>
      lines(
        ["Trace", "EMI:FSCAN", "A.20.00,N9010B", "Y Axis Unit,dBm"],
        "Start Frequency, Stop Frequency, RBW, Scan Points",
        `${rows[0][0]},${rows.at(-1)[0]},120000,${rows.length}`,
        ["DATA", "Trace,1", "Detector,Peak"],
        rows.map(String),
      ),
  },
  qttinysa: {
    states: { format: "plain" },
    write: (rows) => lines(rows.map(([hz, db]) => `${hz}.00${`,${db.toFixed(2)}`.repeat(12)}`)),
  },
  fieldfox: {
    states: { format: "keysight-fieldfox", unit: "dBm", detector: "max-hold" },
    write: (rows) =>
      lines(
        "! FILETYPE CSV",
        "! MODEL N9912A",
        "! DATA Freq,SA Blank,SA Max Hold",
        "! FREQ UNIT Hz",
        "! DATA UNIT dBm",
        "BEGIN",
        rows.map(([hz, db]) => `${hz},0,${db}`),
        "END",
      ),
  },
  "r&s dat": {
    states: { format: "rs-dat", unit: "dBuV", rbwHz: 30e3, detector: "rms", offsetDb: 107, counted: true },
    write: (rows) =>
      lines(
        "Type;FSL-6;",
        "Version;2.30;",
        "RBW;30000,000000;Hz",
        "x-Unit;Hz;",
        "y-Unit;dBµV;",
        "Detector;RMS;",
        "Trace 1:;;",
        `Values;${rows.length};`,
        rows.map(([hz, db]) => `${hz};${dbuv(db).replace(".", ",")};`),
      ),
  },
  "r&s handheld": {
    states: { format: "rs-handheld", unit: "dBm", rbwHz: 30e3, detector: "rms" },
    write: (rows) =>
      lines(
        "Name;Sweep;",
        "RBW;30;kHz",
        "Trace Mode;Clear / Write;",
        "Trace Detector;RMS;",
        "",
        "Frequency [Hz];Magnitude [dBm];",
        rows.map(([hz, db]) => `${hz};${db};`.replace(".", ",")),
      ),
  },
  ...Object.fromEntries(
    [
      ["spa", "=", " MHz"],
      ["csv", ",", " ,MHz"],
    ].map(([kind, is, unit]) => [
      `anritsu ${kind}`,
      {
        states: { format: "anritsu", unit: "dBm", rbwHz: 30e3, counted: true },
        write: (rows) =>
          lines(
            "<ANRITSU>",
            `MODEL${is}MS2712E`,
            "# Begin TRACE A Setup",
            `UNITS${is}0.000000`,
            `RBW${is}0.030000`,
            `ZERO_SPAN_RBW${is}3.000000`,
            `UI_DATA_POINTS${is}${rows.length}.000000`,
            "# Setup Done",
            "# Begin TRACE A Data",
            rows.map(([hz, db], i) => `P_${i}${is}${db.toFixed(6)} , ${mhz(hz)}${unit}`),
            "# Data Done",
          ),
      },
    ]),
  ),
  "tektronix spectrum": {
    states: { format: "tektronix-rsa", unit: "dBm", rbwHz: 30e3, detector: "average", counted: true },
    write: (rows) =>
      lines(
        "Spectrum 1,3/1/2025",
        "[Global Parameters]",
        "[Parameters]",
        "Resolution Bandwidth,30000,Hz",
        "[Trace Parameters]",
        "Trace 1",
        "Function,Normal,",
        "Detection,Average,",
        "[Traces]",
        "[Trace]",
        "Trace 1,,dBm,-1,-1",
        `NumberPoints,${rows.length}`,
        `XStart,${rows[0][0]},Hz`,
        `XStop,${rows.at(-1)[0]},Hz`,
        rows.map(([hz, db]) => `${db},${hz}`),
      ),
  },
  "tektronix emc": {
    states: { format: "tektronix-rsa", unit: "dBm", rbwHz: 30e3, counted: true },
    write: (rows) =>
      lines(
        "EMC-EMI 1,3/1/2025",
        "[Global Parameters]",
        "RBW,,30000,Hz,",
        "[Results]",
        "1,C,551000000,Hz,-3,dBm",
        "[Traces]",
        "[Trace]",
        "Scan1 ,,dBm,0,0",
        `NumberPoints,${rows.length}`,
        "XUnits,Hz",
        rows.map(String),
      ),
  },
  "signal hound": {
    states: { format: "signal-hound", unit: "dBm" },
    write: (rows) =>
      lines(
        "Frequency (MHz),Amplitude Min(mW),Amplitude Max(mW)",
        rows.map(([hz, db]) => mhz(hz) + `,${(10 ** (db / 10)).toExponential(6)}`.repeat(2)),
      ),
  },
  tinysa: {
    states: { format: "plain" },
    write: (rows) => lines(rows.map(([hz, db]) => `${hz},${db.toFixed(3)} ${(db + 3).toFixed(3)}`)),
  },
  tti: {
    states: { format: "plain", rbwHz: 30e3 },
    write: (rows) =>
      lines(
        "Centre: 0551.0000MHz,",
        "RBW:    30kHz,",
        rows.map(([hz, db]) => `0${mhz(hz)},-${(-db).toFixed(2).padStart(6, "0")}`),
      ),
  },
  "rf explorer single": {
    states: { format: "plain" },
    write: (rows) => lines(rows.map(([hz, db]) => `${mhz(hz)}\t${db}`)),
  },
  "rf explorer sweeps": {
    states: { format: "rf-explorer", unit: "dBm" },
    write: (rows) =>
      lines(
        "RF Explorer CSV data file: Format v005",
        "Total data entries: 2",
        `Data points per entry: ${rows.length}`,
        `Sweep,Date,Time,Milliseconds,${rows.map(([hz]) => mhz(hz))}`,
        [0, 1].map((sweep) => `${sweep},2025-03-01,10:00:00,.250,${rows.map(([, db]) => db)}`),
      ),
  },
  rtl_power: {
    states: { format: "rtl-power", unit: "dB", rbwHz: 25e3 },
    write: (rows) => lines(hops(rows, "10:00:00", true), hops(rows, "10:00:10", true)),
  },
  hackrf_sweep: {
    states: { format: "hackrf-sweep", unit: "dB", rbwHz: 25e3 },
    write: (rows) => lines(hops(rows, "10:00:00.123456", false).reverse()),
  },
  soapy_power: {
    states: { format: "soapy-power", unit: "dB", rbwHz: 25e3 },
    write: (rows) => lines(hops(rows, "10:00:00", false)),
  },
};
