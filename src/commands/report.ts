import { type Command, Option } from "commander";
import { InputError } from "../base/errors.js";
import { writeOutput } from "../base/files.js";
import { CSV_TABLES, type CsvTable } from "../report/contract.js";
import type { PeriodReport, ReportRequest } from "../report/gather.js";
import { withConfig } from "./support/config-file.js";

interface Flags extends ReportRequest {
  config: string;
  dataDir?: string;
  output?: string;
  csv?: boolean;
  table?: CsvTable;
}

export function define(command: Command): void {
  withConfig(command)
    .description("write the report for a period, while the daemon runs or not")
    .option("--month <yyyy-mm>", "a calendar month (default: last month)")
    .option("--from <yyyy-mm-dd>", "the first day, in the site's time zone")
    .option("--to <yyyy-mm-dd>", "the last day, which is included (default: today)")
    .option("--transmitter <name>", "only this transmitter")
    .option("-o, --output <file>", "an .html or .csv file, or - for standard output (default: a dated name here)")
    .option("--csv", "write CSV")
    .addOption(new Option("--table <name>", "write only this part, as CSV").choices(CSV_TABLES))
    .option("--data-dir <folder>", "the record's folder, in place of the config's")
    .action(report);
}

function formatOf({ output = "-", csv, table }: Flags): "html" | "csv" {
  const wantsCsv = csv === true || table !== undefined;
  if (/\.csv$/i.test(output)) return "csv";
  if (output === "-") return wantsCsv ? "csv" : "html";
  if (wantsCsv) throw new InputError(`${output} is to hold CSV. Give a name that ends in .csv.`);
  if (/\.html?$/i.test(output)) return "html";
  throw new InputError("Give --output a name that ends in .html or .csv. For a PDF, print the HTML from a browser.");
}

async function csvOf(gathered: PeriodReport, table: CsvTable | undefined): Promise<string> {
  const { csvRows } = await import("../report/period-csv.js");
  const { CSV_START, csvLine } = await import("../base/csv.js");
  return CSV_START + Array.from(csvRows(gathered, table), csvLine).join("");
}

async function report(flags: Flags): Promise<void> {
  const format = formatOf(flags);
  const { config } = (await import("../daemon/config.js")).loadConfig(flags.config);
  const { gather } = await import("../report/gather.js");
  const { periodPage } = await import("../report/period-page.js");
  const record = (await import("../store/reader.js")).openReader(flags.dataDir ?? config.dataDir);
  try {
    const gathered = await gather(record, config, flags, Date.now(), format);
    const text = await (format === "csv" ? csvOf(gathered, flags.table) : periodPage(record, gathered));
    const { output = `${gathered.name}.${format}` } = flags;
    if (output === "-") {
      process.stdout.write(text);
    } else {
      writeOutput(output, text);
      console.log(`Wrote ${output}, for ${gathered.period.firstDay} to ${gathered.period.lastDay}.`);
    }
    if (gathered.stations.every(({ total: { seconds } }) => seconds.unmonitored === seconds.elapsed)) {
      console.error("Nothing was monitored in that period. If you expected otherwise, check the dates and dataDir.");
    }
  } finally {
    record.close();
  }
}
