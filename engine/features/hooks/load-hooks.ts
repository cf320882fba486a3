import { Source } from "graphql";
import { SchemaError, type Fault } from "../../../schema/fault.ts";
import type { Model } from "../../../schema/model.ts";
import { limitsOf, type Limits } from "../../base/limits.ts";
import type { EngineOptions } from "../../base/options.ts";
import type { Log } from "../../base/result.ts";
import { checkOutline, functionsUnder, placeOf } from "./check-outline.ts";
import { causeOf, traceOf } from "./explain-failure.ts";
import type { Hooks } from "../../plan/hooks.ts";
import { readSchedules } from "./read-schedules.ts";
import type { Modules } from "./sandbox/modules.ts";
import { hostRunner } from "./host-runner.ts";
import { Stopped, Thrown, type Runner } from "./runner.ts";
import { immediatesFor } from "./services.ts";
import { userHooks } from "./user-hooks.ts";

/** Loads `options.hooks`. Throws a `SchemaError` if they do not load, or name what the schema does not have. */
export async function loadHooks(
  model: Model,
  options: EngineOptions,
  log: Log,
): Promise<{ hooks: Hooks; warnings: readonly Fault[] }> {
  const limits = limitsOf(options);
  const { runner, source } = await openRunner(options, limits, log);

  const faults = checkOutline(runner.outline, model, source);
  const schedules = await readSchedules(
    model.types.has("schedules") ? undefined : runner.schedules,
    functionsUnder(runner.outline, "jobs", model),
    (pattern, message) =>
      faults.push({ severity: "error", message, place: source && placeOf(source, ["schedules", pattern]) }),
  );
  if (faults.some(({ severity }) => severity === "error")) throw new SchemaError(faults);
  return { hooks: userHooks(runner, model, limits, log, { options, schedules }), warnings: faults };
}

/** What calls `options.hooks`, and their source if they are text. */
export async function openRunner(
  { hooks, hooksName }: EngineOptions,
  limits: Limits,
  log: Log,
): Promise<{ runner: Runner; source?: Source }> {
  if (typeof hooks !== "string") return { runner: hostRunner(hooks as object, limits.hookTimeout) };
  const source = new Source(hooks, hooksName ?? "hooks.ts");
  const modules =
    hooksName !== undefined && (await import("./sandbox/transpile.ts")).hasImports(hooks, hooksName)
      ? (await import("./modules/read-modules.ts")).readModules(hooksName, hooks)
      : undefined;
  return { runner: await sandboxed(source, modules, limits, log), source };
}

async function sandboxed(
  { body, name }: Source,
  modules: Modules | undefined,
  limits: Limits,
  log: Log,
): Promise<Runner> {
  const { Sandbox } = await import("./sandbox/sandbox.ts");
  const program = { code: body, name, modules, timeout: limits.hookTimeout, memory: limits.hookMemory };
  try {
    return await Sandbox.open(program, immediatesFor(name, log));
  } catch (error) {
    if (!(error instanceof Thrown || error instanceof Stopped)) throw error;
    const cause = error instanceof Thrown ? error.message : `Its top level ${causeOf(error, limits)}`;
    const advice = /'(module|exports|require)' is not defined/.test(cause)
      ? ". Write export default { … }"
      : "";
    const message = `${name} could not be loaded. ${cause}${advice}${traceOf(error)}`;
    throw new SchemaError([{ severity: "error", message }]);
  }
}
