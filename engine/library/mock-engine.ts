import { Source } from "graphql";
import { badInput } from "../base/engine-error.ts";
import { checkGraphqlVersion } from "../base/graphql-version.ts";
import { isObject } from "../base/is-object.ts";
import { Mock } from "../mock/mock.ts";
import { readApi } from "../mock/shape/read-api.ts";
import { checkOpenOptions, checkSeedOptions } from "./check-options.ts";
import { engineOn } from "./engine-on.ts";
import { NOT_FOR_MOCKS, type Engine, type MockOptions, type OpenOptions } from "./engine.ts";
import { Lifetime } from "./lifetime.ts";
import { runTransaction } from "./transaction.ts";

export async function openMock(options: MockOptions): Promise<Engine> {
  checkGraphqlVersion();
  if (!isObject(options) || (typeof options.schema !== "string" && !isObject(options.schema)))
    throw badInput(
      "mockEngine needs an API: mockEngine({ schema }), with its SDL or its introspection result.",
    );
  const { schema, load, ...rest } = options as MockOptions;
  const unfit = NOT_FOR_MOCKS.find((name) => options[name] !== undefined);
  if (unfit) throw badInput(`"${unfit}" is not an option of a mock, which serves its API just as it is.`);
  const isPath = typeof schema === "string" && /^[^\n{}#]+\.json$/i.test(schema);
  if (isPath) throw badInput(`"schema" takes the API itself, not a path. Read ${schema} first.`);
  checkOpenOptions({
    ...rest,
    schema: typeof schema === "string" ? schema : "",
    load: load as OpenOptions["load"],
  });

  const api = readApi(typeof schema === "string" ? [new Source(schema, "schema.graphql")] : schema);
  const data = typeof load === "string" ? (await import("../mock/load-file.ts")).readData(load) : load;
  // It stands in for a server at another address, and no socket leads to it.
  return engineOf(await Mock.open(api, { cors: "*", allowHost: "*", ...rest }, data), false);
}

function engineOf(mock: Mock, isFork: boolean): Engine {
  const engine = engineOn(mock.runtime, [], isFork);
  const lifetime = new Lifetime();
  const closeRuntime = engine.close;
  const close = (): Promise<void> => lifetime.close(() => closeRuntime().then(() => mock.end()));

  const members: Partial<Engine> = {
    transaction: (work) =>
      lifetime.during(() => mock.write((rows) => runTransaction(mock.runtimeWithin(rows), work))),
    load: (data) => lifetime.during(() => mock.load(data)),
    seed: (options = {}) =>
      lifetime.during(async () => {
        checkSeedOptions(options);
        if (options.randomSeed !== undefined)
          throw badInput("A mock has one seed. Give randomSeed to mockEngine.");
        await mock.seed(options.count ?? 10);
      }),
    fork: () => lifetime.during(async () => engineOf(await mock.fork(), true)),
    snapshot: () => lifetime.during(() => mock.snapshot()),
    close,
    [Symbol.asyncDispose]: close,
  };
  return Object.assign(engine, members);
}
