// The man page is made from the program's own help, so that the two cannot differ.

const roff = (text) =>
  text
    .replaceAll("\\", "\\e")
    .replaceAll("-", "\\-")
    .replace(/^(?=[.'])/gm, "\\&");
const tagged = (pairs) => pairs.map(([term, text]) => `.TP\n.B ${roff(term)}\n${roff(text)}`).join("\n");

function commandSection(help) {
  const [usage, ...paragraphs] = help.split("\n\n");
  const body = paragraphs.map((paragraph) => {
    if (!/^(Arguments|Options):/.test(paragraph)) return `.PP\n${roff(paragraph)}`;
    const entries = paragraph
      .replace(/\n {3,}/g, " ")
      .split("\n")
      .slice(1);
    return tagged(
      entries.map((entry) => entry.trim().split(/ {2,}/)).filter(([term, text]) => text && term !== "-h, --help"),
    );
  });
  return [`.SS ${roff(usage.replace("Usage: ", ""))}`, ...body].join("\n");
}

export function manPage(help, version, date) {
  const names = [
    ...help()
      .split("Commands:")[1]
      .matchAll(/^ {2}([a-z][a-z-]*)/gm),
  ].map(([, name]) => name);
  const commands = names.filter((name) => name !== "help").map((name) => commandSection(help(name)));
  return `.TH MASKWATCH 1 ${date.toISOString().slice(0, 10)} "maskwatch ${version}"
.SH NAME
maskwatch \\- emission mask and transmitter monitor for low power TV
.SH SYNOPSIS
.B maskwatch
.I command
.RI [ options ]
.SH DESCRIPTION
Polls transmitters and spectrum analyzers, judges the emission mask of 47 CFR 74.794
and the licence's limits, and pages a person when something is wrong.
It never writes to a transmitter.
.SH COMMANDS
${commands.join("\n")}
.SH EXIT STATUS
${tagged([
  ["0", "A pass, or all is well."],
  ["1", "A fail."],
  ["2", "Bad input or usage."],
  ["3", "Inconclusive, or no signal."],
])}
.SH FILES
${tagged([
  ["/etc/maskwatch/site.yaml", "The service's config."],
  ["/etc/maskwatch/credentials", "One file for each ${NAME} in the config."],
  ["/var/lib/maskwatch", "The record. Removing the package keeps it."],
  ["/usr/share/doc/maskwatch", "The manual."],
])}
`;
}
