// Writes a forwarding module at each path that has been released, so that src/ is free to change.
// released.json is frozen. A name stays where it was unless moved.json says otherwise, as "module" or "module#name".
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { posix } from "node:path";

const read = (name) => JSON.parse(readFileSync(new URL(name, import.meta.url), "utf8"));
const [released, moved] = [read("released.json"), read("moved.json")];
const PROGRAMS = ["src/cli", "src/web/site/check-process"];

function forwarder(path, names) {
  const { "*": home = path, ...exceptions } = moved[path] ?? {};
  const specifier = (module) => JSON.stringify(`${posix.relative(posix.dirname(path), `lib/${module}`)}.js`);
  if (PROGRAMS.includes(path)) return `#!/usr/bin/env node\nimport ${specifier(home)};\n`;
  const lines = names.map((name) => {
    const [module, now = name] = (Object.hasOwn(exceptions, name) ? exceptions[name] : home).split("#");
    return `export { ${now} as ${name} } from ${specifier(module)};\n`;
  });
  return lines.join("") || "export {};\n";
}

for (const [path, names] of Object.entries(released)) {
  const file = new URL(`../dist/${path}.js`, import.meta.url);
  mkdirSync(new URL(".", file), { recursive: true });
  writeFileSync(file, forwarder(path, names), { mode: PROGRAMS.includes(path) ? 0o755 : 0o644 });
}
