import type { Source } from "graphql";
import { commentFor, withDialect, type Choice } from "../schema/dialects/chosen.ts";
import { printFault, type Fault } from "../schema/fault.ts";
import { loadSchema } from "../schema/index.ts";
import { checkLoginOptions } from "./features/auth/login-options.ts";
import { checkTokenOptions } from "./features/auth/token-options.ts";
import { badInput, EngineError } from "./base/engine-error.ts";
import { checkGraphqlVersion } from "./base/graphql-version.ts";
import { addCache } from "./features/cache/result-cache.ts";
import { stopJobs } from "./features/jobs/jobs.ts";
import { endSubscriptions, joinStoreFeed } from "./features/live/hub.ts";
import { databaseOf, fitModel, openStore } from "./store/open-store.ts";
import type { EngineOptions } from "./base/options.ts";
import { compile, runtimeOf, type Compiled, type Runtime } from "./execute/context/runtime.ts";

/** Compiles a schema and opens its store. The library and the commands both start here. */
export async function openRuntime(
  sources: readonly Source[],
  options: EngineOptions,
): Promise<{ runtime: Runtime; warnings: readonly Fault[] }> {
  const { compiled, warnings } = await compileSources(sources, options);
  let store;
  try {
    store = await openStore(compiled.model, options);
  } catch (error) {
    compiled.hooks?.close();
    const dialect = await formerDialectFor(error, sources, options);
    const former = dialect && (await openRuntime(sources, { ...options, dialect }).catch(() => undefined));
    if (!former) throw withLikelyCause(error, warnings);
    const message = `The database keeps links apart from the fields that its Amplify connections name, so the schema is read as \`--dialect ${dialect}\`. To keep it so, add the line \`${commentFor(dialect)}\`.`;
    return { ...former, warnings: [{ severity: "warning", message }, ...former.warnings] };
  }
  const { adopted } = store.dialect;
  // The API of another program's database is built again, once the model has been fitted to its tables.
  if (adopted) fitModel(compiled.model, adopted);
  const runtime = addCache(
    runtimeOf(adopted ? compile(compiled.model, options, compiled.hooks) : compiled, store),
  );
  joinStoreFeed(runtime);
  if (runtime.model.accounts) {
    const { addAccounts } = await import("./features/accounts/service.ts");
    await addAccounts(runtime).catch(async (error: unknown) => {
      await closeRuntime(runtime);
      throw error;
    });
  }
  if (options.randomSeed !== undefined)
    await (await import("./features/data/continue-ids.ts")).continueIds(runtime);
  return { runtime, warnings };
}

/**
 * The first release gave an Amplify connection a column or a table of its own. A database that it built from these
 * very files cannot always be migrated to the fields that they name, so it is served by the dialect that keeps its tables.
 */
async function formerDialectFor(
  refusal: unknown,
  sources: readonly Source[],
  options: EngineOptions,
): Promise<Choice | undefined> {
  if (options.dialect !== undefined || !(refusal instanceof EngineError)) return undefined;
  if (!refusal.message.includes("migrat")) return undefined;
  const recorded = await databaseOf(options)
    .introspect("serve")
    .catch(() => []);
  const former = "amplify-auth";
  const textOf = (files: readonly { body: string }[]): string => files.map(({ body }) => body).join("\n");
  const isSame = [sources, withDialect(sources, former)].some((files) => textOf(files) === textOf(recorded));
  return isSame ? former : undefined;
}

/** A refusal to drop tables offers to drop them after all, so it must also say if the schema lost them by accident. */
function withLikelyCause(error: unknown, warnings: readonly Fault[]): unknown {
  const cause = warnings.find(({ dropsTables }) => dropsTables);
  if (cause && error instanceof EngineError && error.message.includes("--allow-data-loss"))
    error.message += `\n\nBefore you do, see whether this is the cause:\n${printFault(cause)}`;
  return error;
}

/** Compiles a schema and loads its hooks, and touches no database. */
async function compileSources(
  sources: readonly Source[],
  options: EngineOptions,
): Promise<{ compiled: Compiled; warnings: readonly Fault[] }> {
  checkGraphqlVersion();
  checkTokenOptions(options);
  const { model, warnings } = await loadSchema(sources, options.dialect);
  checkLoginOptions(model, options);
  if (options.hooks === undefined || options.hooks === null)
    return { compiled: compile(model, options), warnings };
  if (typeof options.hooks === "string" && /^[^\s]+\.[cm]?[jt]s$/.test(options.hooks))
    throw badInput(`\`hooks\` takes the text of a file, not its path. Read ${options.hooks} first.`);

  const loaded = await (
    await import("./features/hooks/load-hooks.ts")
  ).loadHooks(model, options, console.error);
  return { compiled: compile(model, options, loaded.hooks), warnings: [...warnings, ...loaded.warnings] };
}

export async function closeRuntime(runtime: Runtime): Promise<void> {
  await stopJobs(runtime);
  endSubscriptions(runtime);
  await runtime.store.close();
  runtime.hooks?.close();
}
