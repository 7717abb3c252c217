/** Serves the setup page on loopback, to whoever holds this run's secret. */
import { existsSync } from "node:fs";
import { hostname, networkInterfaces } from "node:os";
import { dirname, resolve } from "node:path";
import { json } from "node:stream/consumers";
import { z } from "zod";
import type { Clock } from "../../base/clock.js";
import { InputError } from "../../base/errors.js";
import type { Part } from "../../base/lifecycle.js";
import type { Logger } from "../../base/log.js";
import { packagePath } from "../../base/package.js";
import { MAX_CONFIG_BYTES } from "../../config/document.js";
import type { Draft } from "../../config/draft.js";
import { ConfigError } from "../../config/load.js";
import { type Calibration } from "../../monitor/sweep/calibration.js";
import { tryNotifiers } from "../../outputs/notify/test-page.js";
import { serialPorts } from "../../../drivers/links/serial-ports.js";
import { localUrl } from "../../web/access/addresses.js";
import { digestOf, hashPassword, newSecret } from "../../web/access/passwords.js";
import { httpSchema } from "../../web/config.js";
import type { Opened, Review, SetupApi } from "../../web/setup/contract.js";
import { chunksOf, validated } from "../../web/shell/input.js";
import { HttpError, route, type Route } from "../../web/shell/route.js";
import { startShell } from "../../web/shell/shell.js";
import { ConfigFile, type Load } from "../editing/config-file.js";
import { meterKinds } from "../meter-kinds.js";
import { Bench } from "./bench.js";
import { asAdvice, lookAtAnalyzer, lookAtFloor, lookAtMeter, type Looking } from "./looks.js";
import { notifierPart } from "./parts.js";
import { forService, isForService, isRunning, saveFloors } from "./record.js";

export interface SetupOptions {
  file: string;
  port: number;
  load: Load;
  /** Ends setup, and with `watch` starts the daemon and gives its address. If that fails, setup goes on. */
  finish(watch: boolean): Promise<string | null>;
  clock: Clock;
  log: Logger;
}

const value: z.ZodType = z.lazy(() => z.union([z.string(), z.null(), z.array(value), z.record(z.string(), value)]));
const edited = z.strictObject({ draft: z.record(z.string(), value) });
const ofTransmitter = edited.extend({ transmitter: z.string() });
const floor = z.strictObject({
  levelDb: z.number(),
  rbwHz: z.number().optional(),
  attenuationDb: z.number().optional(),
  channel: z.number(),
  instrument: z.string().optional(),
  time: z.string(),
}) satisfies z.ZodType<Calibration>;
const password = z.string().min(8, "Give 8 characters or more.").max(1024);

type Posted = Extract<keyof SetupApi, `POST ${string}`>;

/** A draft may be far larger than the API's usual body. */
function post<Key extends Posted>(
  key: Key,
  schema: z.ZodType<SetupApi[Key]["body"]>,
  handle: (body: SetupApi[Key]["body"]) => SetupApi[Key]["reply"] | Promise<SetupApi[Key]["reply"]>,
): Route {
  return route<`POST ${string}`>(key, {
    summary: key,
    upload: true,
    async handle({ request }) {
      const body = await json(chunksOf(request.raw, 2 * MAX_CONFIG_BYTES)).catch((error: unknown) => {
        throw error instanceof HttpError ? error : new HttpError(400, "The body is not JSON.");
      });
      try {
        return await handle(validated(schema, body));
      } catch (error) {
        if (error instanceof ConfigError) throw new HttpError(400, error.message, {}, { errors: error.findings });
        return asAdvice(error);
      }
    },
  });
}

/** A phone seldom knows a small computer by its name. */
function ownAddress(): string {
  const all = Object.values(networkInterfaces()).flatMap((each) => each ?? []);
  return all.find(({ family, internal }) => family === "IPv4" && !internal)?.address ?? hostname();
}

function reviewOf(file: ConfigFile, draft: Draft): Review {
  const text = file.textOf(draft);
  try {
    const { warnings, gaps } = file.load(draft);
    return { errors: [], warnings: [...gaps, ...warnings], text };
  } catch (error) {
    if (!(error instanceof ConfigError)) throw error;
    return { errors: [...error.findings], warnings: [], text };
  }
}

function routesOf(options: SetupOptions, bench: Bench): Route[] {
  const { clock } = options;
  // Read afresh each time, so that the page can never write over a change made by hand.
  const open = (): ConfigFile => new ConfigFile(options.file, options.load);
  const opened = (file: ConfigFile): Opened => ({
    file: resolve(file.path),
    exists: existsSync(file.path) && !file.isNew,
    revision: file.revision,
    draft: forService(file.draft, file.path),
    meterKinds: meterKinds(dirname(resolve(file.path))),
    address: ownAddress(),
    isService: isForService(file.path),
  });
  const looking = ({ draft, transmitter }: z.output<typeof ofTransmitter>): Looking => {
    const file = open();
    if (!isRunning(file, draft)) return { file, bench, draft, transmitter };
    throw new HttpError(409, "maskwatch is running, and is using the devices. Stop it to try them from here.");
  };
  return [
    route("GET setup", { summary: "The config", handle: () => opened(open()) }),
    route("GET setup/surroundings", {
      summary: "The serial ports, and whether the daemon runs",
      async handle() {
        const file = open();
        return { ports: await serialPorts(), isRunning: isRunning(file, forService(file.draft, file.path)) };
      },
    }),
    post("POST setup/review", edited, ({ draft }) => reviewOf(open(), draft)),
    post("POST setup/meter", ofTransmitter.extend({ meter: z.string() }), (body) =>
      lookAtMeter(looking(body), body.meter),
    ),
    post("POST setup/sweep", ofTransmitter.extend({ floor: floor.optional() }), (body) =>
      lookAtAnalyzer(looking(body), body.floor),
    ),
    post("POST setup/floor", ofTransmitter, (body) => lookAtFloor(looking(body))),
    post("POST setup/test", edited.extend({ notifier: z.string() }), async ({ draft, notifier }) => {
      const { config } = open().load(draft, (whole) => notifierPart(whole, notifier));
      const publicUrl = config.http.publicUrl ?? localUrl(config.http.host, config.http.port, false);
      return { results: await tryNotifiers(config, { publicUrl, clock }) };
    }),
    post("POST setup/password", z.strictObject({ password }), async (body) => ({
      hash: await hashPassword(body.password),
    })),
    post(
      "POST setup/save",
      edited.extend({ revision: z.string(), floors: z.record(z.string(), floor) }),
      ({ draft, revision, floors }) => {
        const file = open();
        if (file.revision !== revision) {
          throw new InputError("The file was changed meanwhile by something else. Reload this page to start from it.");
        }
        saveFloors(file.load(draft).config, floors);
        file.save(draft);
        return opened(open());
      },
    ),
    post("POST setup/finish", z.strictObject({ watch: z.boolean() }), async ({ watch }) => {
      await bench.release();
      return { url: await options.finish(watch) };
    }),
  ];
}

/** `link` holds the secret after its #, which a browser sends to no server and so to no log. */
export async function startSetup(options: SetupOptions): Promise<Part & { link: string }> {
  const { port, clock, log } = options;
  // A file that cannot be opened is better told of here than on the page.
  new ConfigFile(options.file, options.load);
  const secret = newSecret();
  const bench = new Bench(clock);
  const shell = await startShell({
    http: httpSchema.parse({ port }),
    name: "setup",
    notes: { get: () => undefined, set: () => undefined },
    routes: routesOf(options, bench),
    pageDir: packagePath("dist/setup"),
    guard({ url, routeOptions, headers }) {
      const isPage = routeOptions.url === "/*" && !url.startsWith("/api/");
      if (isPage || digestOf(headers.authorization ?? "") === digestOf(`Bearer ${secret}`)) return;
      throw new HttpError(401, "Open the link that `maskwatch setup` printed. Each time it runs, it prints a new one.");
    },
    clock,
    log,
  });
  return {
    link: `${shell.url}/#key=${secret}`,
    async stop() {
      await Promise.all([bench.release(), shell.stop()]);
    },
  };
}
