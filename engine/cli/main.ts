import { didYouMean } from "../../schema/did-you-mean.ts";
import { SchemaError } from "../../schema/fault.ts";
import packageJson from "../../package.json" with { type: "json" };
import { EngineError } from "../base/engine-error.ts";
import { Failure, UsageError, type Command } from "./command.ts";
import { commandHelp, overview } from "./help.ts";
import { parseArguments } from "./parse-arguments.ts";

/** Each is loaded only when it is used, so one command's libraries never slow another's start. */
const COMMANDS: Record<string, () => Promise<Command>> = {
  serve: async () => (await import("./commands/serve.ts")).serve,
  init: async () => (await import("./commands/init.ts")).init,
  build: async () => (await import("./commands/build.ts")).build,
  mock: async () => (await import("./commands/mock.ts")).mock,
  query: async () => (await import("./commands/query.ts")).query,
  check: async () => (await import("./commands/check.ts")).check,
  generate: async () => (await import("./commands/generate.ts")).generate,
  migrate: async () => (await import("./commands/migrate.ts")).migrate,
  introspect: async () => (await import("./commands/introspect.ts")).introspect,
  import: async () => (await import("./commands/import.ts")).importRows,
  export: async () => (await import("./commands/export.ts")).exportRows,
  seed: async () => (await import("./commands/seed.ts")).seed,
  backup: async () => (await import("./commands/backup.ts")).backup,
  rekey: async () => (await import("./commands/rekey.ts")).rekey,
  account: async () => (await import("./commands/account.ts")).account,
  token: async () => (await import("./commands/token.ts")).token,
};

/** Runs a command line, and gives its exit status. `shown` gives a command as the help is to show it. */
export async function main(
  program: string,
  [name, ...argv]: string[],
  shown = (command: Command): Command => command,
): Promise<number> {
  const known = name !== undefined && Object.hasOwn(COMMANDS, name);
  try {
    if (name === "--version" || name === "-v") return print(packageJson.version);
    if (name === "help" && Object.hasOwn(COMMANDS, argv[0] ?? ""))
      return await main(program, [argv[0]!, "--help"], shown);
    if (name === undefined || ["--help", "-h", "help"].includes(name))
      return print(overview(program, await allCommands(shown))) + (name === undefined ? 2 : 0);
    if (!known)
      throw new UsageError(`There is no command "${name}".${didYouMean(name, Object.keys(COMMANDS))}`);

    const command = await COMMANDS[name]!();
    if (argv.includes("--help") || argv.includes("-h"))
      return print(commandHelp(program, name, shown(command)));
    const { args, values } = parseArguments(command, argv, process.env);
    return (await command.run(args, values)) ?? 0;
  } catch (error) {
    if (error instanceof UsageError) {
      console.error(`${error.message}\nSee: ${program} ${known ? `${name} ` : ""}--help`);
      return 2;
    }
    console.error(isExpected(error) ? error.message : error);
    return 1;
  }
}

export async function allCommands(
  shown = (command: Command): Command => command,
): Promise<Record<string, Command>> {
  const loading = Object.entries(COMMANDS).map(async ([name, load]) => [name, shown(await load())] as const);
  return Object.fromEntries(await Promise.all(loading));
}

function print(text: string): number {
  console.log(text);
  return 0;
}

/** A stack is for faults of the engine. What the user or the system caused has a message that says enough. */
function isExpected(error: unknown): error is Error {
  return (
    error instanceof Failure ||
    error instanceof SchemaError ||
    error instanceof EngineError ||
    (error instanceof Error && "syscall" in error)
  );
}
