export const JUDGING = { name: "bench", channel: 27, mask: "stringent", rbwHz: 10e3 };

/** A healthy channel 27 in a span of 20 MHz, as [Hz, dBm]. */
export const rowsOf = (points) =>
  Array.from({ length: points }, (_, i) => {
    const hz = Math.round(541e6 + (i * 20e6) / (points - 1));
    const away = Math.abs(hz - 551e6) / 1e6;
    return [hz, ((away < 2.8 ? -47 : Math.max(-127, -89 - 14 * Math.max(0, away - 3.5))) + Math.sin(i) / 3).toFixed(2)];
  });

export const plainCsv = (rows) => `frequency_hz,level_dbm\n${rows.join("\n")}\n`;
