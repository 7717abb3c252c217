const NAMES = [
  "ink",
  "soft",
  "faint",
  "line",
  "grid",
  "panel",
  "trace",
  "compare",
  "critical",
  "warning",
  "unknown",
] as const;

/** The theme's colours and type, for a canvas, which CSS does not reach. Each colour is `#rrggbb`. */
export type Palette = Record<(typeof NAMES)[number], string> & { rem: number; family: string };

export function readPalette(): Palette {
  const style = getComputedStyle(document.documentElement);
  const colour = (name: string): string =>
    // The minifier shortens #ffffff to #fff.
    style
      .getPropertyValue(`--${name}`)
      .trim()
      .replace(/^#(.)(.)(.)$/, "#$1$1$2$2$3$3");
  const colours = Object.fromEntries(NAMES.map((name) => [name, colour(name)]));
  return { ...colours, rem: parseFloat(style.fontSize), family: style.fontFamily } as Palette;
}

export function tint(colour: string, opacity: number): string {
  return (
    colour +
    Math.round(opacity * 255)
      .toString(16)
      .padStart(2, "0")
  );
}
