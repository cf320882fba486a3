import { millisecondsOf } from "../../base/clock.ts";
import { checkGraphqlVersion } from "../../base/graphql-version.ts";
import { hostOf, isLoopback } from "../../server/address.ts";
import { command, Failure, UsageError } from "../command.ts";
import type { Flags } from "../flags.ts";
import { optionsInFiles } from "../open-project.ts";
import { readSchema } from "../read-schema.ts";
import { firstSignal } from "../serving/first-signal.ts";
import { checkServeFlags, SERVE_FLAGS } from "../serving/flags.ts";

const { port, host, cors, allowHost, hooks, sandbox, log, jwtSecret, timeout, keyFile } = SERVE_FLAGS;

const FLAGS = {
  explain: { kind: "switch", help: "list how each field is bound, and serve nothing" },
  load: {
    kind: "text",
    value: "FILE",
    help: "JSON of rows or of a response, loaded if the database is empty",
  },
  db: { ...SERVE_FLAGS.db, help: "a file or a postgres:// URL to keep the rows in (default: memory)" },
  now: {
    kind: "text",
    value: "TIME",
    help: "the time that writes are stamped with, such as 2030-01-31T12:00:00Z",
  },
  randomSeed: { kind: "count", value: "N", help: "chooses the filled values, and makes new ids repeatable" },
  open: { kind: "switch", help: "serve beyond this machine, where anyone can change the rows" },
  ...{ hooks, port, host, cors, allowHost, sandbox, log, jwtSecret, timeout, keyFile },
} as const satisfies Flags;

export const mock = command({
  summary: "stand in for any GraphQL API, from its SDL or its introspection JSON",
  takes: "API",
  example: "mock github.graphql --cors http://localhost:5173",
  flags: FLAGS,
  async run([path], flags) {
    checkGraphqlVersion();
    checkServeFlags(flags);
    const address = { host: hostOf(flags), port: flags.port ?? 4000 };
    if (flags.now !== undefined && millisecondsOf(flags.now) === undefined)
      throw new UsageError(`--now takes a time such as 2030-01-31T12:00:00Z, not "${flags.now}".`);
    if (!isLoopback(address.host) && !flags.open)
      throw new Failure(
        `Anyone who can reach ${flags.host} could read and change every row. Leave out --host, or pass --open if that is what you want.`,
      );

    const schema = (await import("../../mock/shape/read-api.ts")).readApi(readSchema(path!));
    const { Mock } = await import("../../mock/mock.ts");
    const options = {
      ...flags,
      ...optionsInFiles(flags),
      allowHost: [address.host, ...(flags.allowHost ?? [])],
    };
    if (flags.explain) {
      const { hooks } = await Mock.open(schema, { ...options, db: undefined });
      return console.log((await import("../../mock/explain.ts")).explain(schema, hooks).join("\n"));
    }

    const data = flags.load && (await import("../../mock/load-file.ts")).readData(flags.load);
    const standIn = await Mock.open(schema, options, data);
    const { serveProcess } = await import("../../server/serve-process.ts");
    const service = await serveProcess(standIn.runtime, {
      address,
      studio: undefined,
      faults: [],
      reopen: async (same) => same,
    });
    const signalled = firstSignal();
    console.log(`SDLite is serving ${service.url}`);
    await signalled;
    await service.close();
    standIn.end();
  },
});
