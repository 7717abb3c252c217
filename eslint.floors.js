// The import rules: a room imports only from the floors under it, and no file leads back to itself. Types count.
import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import ts from "typescript";

/** From the ground up. Each is a folder or a file in src/, but for the two folders beside it. */
export const FLOORS = [
  ["base"],
  ["rules", "drivers"],
  ["spectrum", "iq", "alarms"],
  ["config", "store"],
  ["monitor"],
  ["measurements"],
  ["outputs", "report", "recording"],
  ["web", "terminal"],
  ["daemon", "fleet", "commissioning", "simulator"],
  ["cli.ts", "index.ts", "commands"],
  ["compat"],
];

const named = (file) => relative(import.meta.dirname, file).replaceAll(sep, "/");
const roomOf = (file) =>
  named(file)
    .replace(/^src\//, "")
    .split("/")[0];
const floorOf = (room) => FLOORS.findIndex((rooms) => rooms.includes(room));

function importsIn(text, file) {
  return ts
    .preProcessFile(text)
    .importedFiles.filter(({ fileName }) => fileName.startsWith("."))
    .map(({ fileName, pos }) => {
      const source = join(dirname(file), fileName.replace(/\.js$/, ".ts"));
      return { target: existsSync(`${source}x`) ? `${source}x` : source, pos };
    });
}

const cache = new Map();

function targetsOf(file) {
  const changedMs = statSync(file, { throwIfNoEntry: false })?.mtimeMs;
  if (changedMs === undefined || !/\.tsx?$/.test(file)) return [];
  if (cache.get(file)?.changedMs !== changedMs) {
    cache.set(file, { changedMs, targets: importsIn(readFileSync(file, "utf8"), file).map(({ target }) => target) });
  }
  return cache.get(file).targets;
}

/** A circle through another room has an upward import in it, so only this room is searched. */
function pathBack(from, to, seen = new Set()) {
  if (from === to) return [to];
  if (seen.has(from) || roomOf(from) !== roomOf(to)) return undefined;
  seen.add(from);
  for (const next of targetsOf(from)) {
    const rest = pathBack(next, to, seen);
    if (rest) return [from, ...rest];
  }
  return undefined;
}

function complaint(file, target) {
  const [here, there] = [roomOf(file), roomOf(target)];
  if (here === there) {
    const circle = pathBack(target, file);
    return (
      circle &&
      `This import closes a circle: ${circle.map(named).join(" > ")}. Move what they share to a file of its own.`
    );
  }
  if (floorOf(there) >= 0 && floorOf(there) < floorOf(here)) return undefined;
  return `${here} may import only from the floors under it, and ${there} is on none of them. Pass it in from above, or move it down.`;
}

export const floors = {
  meta: { type: "problem", schema: [] },
  create: (context) => ({
    Program(node) {
      const { filename, sourceCode } = context;
      if (floorOf(roomOf(filename)) < 0) {
        return context.report({ node, message: `${roomOf(filename)} is on no floor. Add it to FLOORS.` });
      }
      for (const { target, pos } of importsIn(sourceCode.text, filename)) {
        const message = complaint(filename, target);
        if (message) context.report({ loc: sourceCode.getLocFromIndex(pos), message });
      }
    },
  }),
};
