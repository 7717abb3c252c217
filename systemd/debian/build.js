// Builds a Debian package for this machine's architecture, from the built tree, its modules and the Node that runs this.
// Usage: npm run package:deb [-- FOLDER]. It prints the file's path.
import { execFileSync } from "node:child_process";
import * as fs from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, relative, resolve } from "node:path";
import { gzipSync } from "node:zlib";
import { manPage } from "./man-page.js";

const ROOT = join(import.meta.dirname, "../..");
const APP = "usr/lib/maskwatch";
const DOC = "usr/share/doc/maskwatch";
const MAINTAINER = "maskwatch maintainers <maintainers@maskwatch.invalid>";
const LICENCE_FILE = /^(licen[cs]e|copying|notice)/i;
/** A module's other files are its sources, tests and docs. */
const RUNS = /\.([cm]?js|json|node|wasm|mib)$/;
const UNUSED = /^(test|tests|examples?|benchmarks?|docs|deps|coverage)\/|(^|\/)\.|obj\.target|test_extension|\.musl\./;

const run = (command, args, cwd = ROOT) => execFileSync(command, args, { cwd, encoding: "utf8" }).trim();
const manifestOf = (folder) => JSON.parse(fs.readFileSync(join(folder, "package.json"), "utf8"));
const own = (name) => fs.readFileSync(join(import.meta.dirname, name));
const filesIn = (folder) =>
  fs.readdirSync(folder, { recursive: true }).filter((file) => fs.statSync(join(folder, file)).isFile());

const stage = fs.mkdtempSync(join(tmpdir(), "maskwatch-deb-"));
const tree = join(stage, "debian/maskwatch");

function put(path, content, mode = 0o644) {
  fs.mkdirSync(dirname(join(tree, path)), { recursive: true });
  fs.writeFileSync(join(tree, path), content, { mode });
}

function copy(from, to, wanted = () => true) {
  for (const file of filesIn(from).filter(wanted)) {
    const bytes = fs.readFileSync(join(from, file));
    // Only the wrapper is run, and with the package's own Node.
    put(join(to, file), bytes.subarray(0, 2).toString() === "#!" ? bytes.subarray(bytes.indexOf("\n")) : bytes);
  }
}

/** The commit's time rises from build to build, so that apt takes a later checkout as an upgrade. */
function release() {
  const { version } = manifestOf(ROOT);
  if (!fs.existsSync(join(ROOT, ".git"))) return { version, date: new Date() };
  const date = new Date(1000 * Number(run("git", ["log", "-1", "--format=%ct"])));
  return { version: `${version}+${date.toISOString().replace(/\D/g, "").slice(0, 14)}`, date };
}

function nodeLicence() {
  const prefix = join(dirname(process.execPath), "..");
  const places = ["LICENSE", "share/doc/nodejs/LICENSE", "share/doc/nodejs/copyright"];
  const found = places.map((place) => join(prefix, place)).find(fs.existsSync);
  if (!found) throw new Error(`Node's licence must ship with it. Put it at ${join(prefix, "LICENSE")}.`);
  return `Node.js ${process.version}\n\n${fs.readFileSync(found, "utf8")}`;
}

/** Gives its licence. */
function putModule(folder) {
  const isForeign = (file) => /^prebuilds\//.test(file) && !file.startsWith(`prebuilds/linux-${process.arch}/`);
  const wanted = (file) => RUNS.test(file) && !UNUSED.test(file) && !isForeign(file) && !/^node_modules\//.test(file);
  copy(folder, join(APP, relative(ROOT, folder)), wanted);
  const { name, version, license = "see the text" } = manifestOf(folder);
  const texts = filesIn(folder).filter((file) => LICENCE_FILE.test(file) && !file.includes("/"));
  const heading = `${name} ${version}, licence: ${license}`;
  return [heading, ...texts.map((file) => fs.readFileSync(join(folder, file), "utf8"))].join("\n\n");
}

function putProgram() {
  copy(
    join(ROOT, "dist"),
    `${APP}/dist`,
    (file) => /^(lib|src|drivers|ui|setup)\//.test(file) && !/\.d\.ts$|\/\./.test(file),
  );
  copy(join(ROOT, "config"), `${APP}/config`, (file) => !file.startsWith("data/"));
  put(`${APP}/package.json`, fs.readFileSync(join(ROOT, "package.json")));
  put(`${APP}/node`, fs.readFileSync(process.execPath), 0o755);
  put("usr/bin/maskwatch", `#!/bin/sh\nexec /${APP}/node /${APP}/dist/src/cli.js "$@"\n`, 0o755);
  const modules = run("npm", ["ls", "--omit=dev", "--all", "--parseable"]).split("\n").slice(1);
  const licences = [nodeLicence(), ...modules.filter((folder) => !folder.includes("/@types/")).map(putModule)];
  // These are compiled into the dashboard.
  const bundled = ["preact", "uplot"].map(
    (name) => `${name}\n\n${fs.readFileSync(join(ROOT, "node_modules", name, "LICENSE"), "utf8")}`,
  );
  put(`${DOC}/third-party-licences.gz`, gzipSync([...licences, ...bundled].join(`\n${"=".repeat(78)}\n`)));
}

function putService() {
  put("lib/systemd/system/maskwatch.service", own("../maskwatch.service"));
  put("lib/udev/rules.d/70-maskwatch.rules", own("../70-maskwatch.rules"));
  put("usr/lib/sysusers.d/maskwatch.conf", own("../sysusers.conf"));
  for (const script of ["postinst", "prerm", "postrm"]) put(`DEBIAN/${script}`, own(script), 0o755);
}

function putDocs({ version, date }) {
  const best = { level: 9 };
  const signed = `${MAINTAINER}  ${date.toUTCString().replace("GMT", "+0000")}`;
  const changes = `maskwatch (${version}) stable; urgency=medium\n\n  * Built from the project's own tree.\n\n -- ${signed}\n`;
  const others = `\nNode.js and the modules in /${APP} have their own licences:\nsee third-party-licences.gz in this folder.\n`;
  copy(join(ROOT, "docs"), `${DOC}/docs`);
  put(`${DOC}/README.md`, fs.readFileSync(join(ROOT, "README.md")));
  put(`${DOC}/copyright`, fs.readFileSync(join(ROOT, "LICENSE"), "utf8") + others);
  put(`${DOC}/changelog.gz`, gzipSync(changes, best));
  put("usr/share/lintian/overrides/maskwatch", own("lintian-overrides"));
  // From the staged program, which shows that it runs.
  const help = (...command) => run(join(tree, APP, "node"), [join(tree, APP, "dist/src/cli.js"), ...command, "--help"]);
  put("usr/share/man/man1/maskwatch.1.gz", gzipSync(manPage(help, version, date), best));
}

function putControl({ version }, architecture) {
  const files = filesIn(tree).filter((file) => !file.startsWith("DEBIAN/"));
  const binaries = files.filter((file) => /[/.]node$/.test(file)).map((file) => join(tree, file));
  run("strip", ["--strip-unneeded", "--remove-section=.comment", ...binaries]);
  fs.writeFileSync(join(stage, "debian/control"), "Source: maskwatch\n");
  const libraries = run("dpkg-shlibdeps", ["-O", "--warnings=0", ...binaries], stage).replace("shlibs:Depends=", "");
  const sizeKib = files.reduce((sum, file) => sum + Math.ceil(fs.statSync(join(tree, file)).size / 1024), 0);
  const fields = { version, architecture, maintainer: MAINTAINER, sizeKib, libraries };
  put(
    "DEBIAN/control",
    String(own("control")).replace(/@(\w+)@/g, (_, name) => fields[name]),
  );
  put("DEBIAN/md5sums", `${run("md5sum", files.sort(), tree)}\n`);
}

try {
  process.umask(0o022);
  const [made, architecture] = [release(), run("dpkg", ["--print-architecture"])];
  putProgram();
  putService();
  putDocs(made);
  putControl(made, architecture);
  const file = resolve(process.argv[2] ?? ".", `maskwatch_${made.version}_${architecture}.deb`);
  run("dpkg-deb", ["--root-owner-group", "--build", tree, file]);
  console.log(file);
} catch (error) {
  const fix = error.code === "ENOENT" && error.syscall?.startsWith("spawn") ? " Install dpkg-dev and binutils." : "";
  console.error(`No package was made: ${error.message}${fix}`);
  process.exitCode = 2;
} finally {
  fs.rmSync(stage, { recursive: true });
}
