/** Module hooks. They give the built daemon stand-ins for the world outside it, and put a known fault back if asked. */
import { FAULTS } from "./faults.js";

const here = (path) => new URL(path, import.meta.url).href;
const BUILD = here("../../dist/lib/");

/** The importer, what it asks for, and what it gets. */
const SWAPS = [
  [/^src\/commands\//, /\/(signals|base\/heap|base\/log|daemon\/config)\.js$/, "stand-ins/host.js"],
  [/^src\/daemon\//, /\/web\/server\.js$/, "stand-ins/host.js"],
  [/^src\/outputs\/notify\//, /^node:https?$/, "stand-ins/http.js"],
  [/^src\/store\//, /^node:fs$/, "stand-ins/files.js"],
  [/^src\/outputs\/mqtt\//, /^mqtt$/, "stand-ins/broker.js"],
];

let patches = [];

export function initialize({ fault }) {
  patches = FAULTS[fault]?.patches ?? [];
}

export function resolve(specifier, context, next) {
  const importer = context.parentURL?.startsWith(BUILD) ? context.parentURL.slice(BUILD.length) : "";
  const swap = SWAPS.find(([from, asked]) => from.test(importer) && asked.test(specifier));
  return next(swap ? here(swap[2]) : specifier, context);
}

export async function load(url, context, next) {
  const loaded = await next(url, context);
  if (!url.startsWith(BUILD)) return loaded;
  let source = String(loaded.source);
  for (const [file, old, replacement] of patches) {
    if (url !== `${BUILD}src/${file}.js`) continue;
    if (!source.includes(old)) throw new Error(`src/${file} no longer holds \`${old}\`. Bring faults.js up to date.`);
    source = source.replace(old, () => replacement);
  }
  if (!/\bimport\("/.test(source)) return { ...loaded, source };
  const imports = `import { whileLoading } from "${here("scheduler.js")}"; const imported = {};`;
  const once = (call, name) => `(imported[${name}] ??= whileLoading(${call}))`;
  return { ...loaded, source: imports + source.replace(/\bimport\(("[^"]+")\)/g, once) };
}
