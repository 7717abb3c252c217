/** The formats that are no tables, written around sweeps. A sweep is a list of ranges, each of rows of [Hz, dBm]. */

export function sdb2(sweeps) {
  const list = sweeps[0].flat().map(([hz]) => `<f>${hz / 1e3}</f>`);
  const sets = sweeps
    .flat()
    .map(
      (rows) =>
        `<data_set freq_units="KHz" ampl_units="dBm" start_freq="${rows[0][0] / 1e3}" stop_freq="${rows.at(-1)[0] / 1e3}" ` +
        `res_bandwidth="TODO" scale_factor="1">\n${rows.map(([, db]) => `<v>${db}</v>`).join("\n")}\n</data_set>`,
    );
  return Buffer.from(
    `<?xml version="1.0"?>\n<scan_data_source name="Peña">\n<data_sets no_data_value="-140">\n` +
      `<freq_set>${list.join("\n")}</freq_set>\n${sets.join("\n")}\n</data_sets>\n</scan_data_source>\n`,
  );
}

/** Each of `curves` is an antenna, 1 dB weaker than the last. */
export function sdb3(sweeps, { ids = sweeps.map((_, i) => i + 1), curves = 1, crc = 0 } = {}) {
  const FreqRanges = sweeps[0].map((rows) => ({
    StartFreq: rows[0][0] / 1e3,
    EndFreq: rows.at(-1)[0] / 1e3,
    StepFreq: (rows[1][0] - rows[0][0]) / 1e3,
  }));
  const BinarySchema = [
    ...["start-of-sweep", "id", "timestamp"].map((DataValue) => ({ Bytes: 4, DataValue })),
    ...Array(curves).fill({ Curve: { FreqRanges, ResolutionBandWidth: 50 } }),
    { Bytes: 2, DataValue: "crc16" },
  ];
  const header = {
    AmplUnits: "dBm",
    BinarySchema,
    BitWidth: 16,
    FreqUnits: "KHz",
    NoDataValue: -1400,
    "Scale Factor": 10,
  };
  const records = sweeps.flatMap((sweep, i) => {
    const levels = [...Array(curves).keys()].flatMap((k) => sweep.flat().map(([, db]) => Math.round(10 * (db - k))));
    return [
      Buffer.from("@Swp"),
      Buffer.from(Int16Array.from([0, ids[i], 0, 0, ...levels, i ? crc : 0]).buffer).swap16(),
    ];
  });
  const parts = [`//@ShureScan\n${JSON.stringify(header)}\n@Binary:`, ...records, "@Extended:\n{}\n@End"];
  return Buffer.concat(parts.map((part) => Buffer.from(part)));
}

export function rfs(sweeps) {
  const mapOf = (sweep) =>
    Object.fromEntries(
      sweep
        .flat()
        .reverse()
        .map(([hz, db]) => [(hz / 1e6).toFixed(4), db]),
    );
  const Spectrum = Object.fromEntries(sweeps.map((sweep, i) => [`170000000${i}.5`, mapOf(sweep)]));
  const scan = { Version: 9, Spectrum, Location: { "1700000000.5": [39.7, -105.2, 0] }, Nfft: 16 };
  return Buffer.from(JSON.stringify(["RTLSDR Scanner", scan], null, 1));
}
