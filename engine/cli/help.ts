import type { Command } from "./command.ts";
import type { Flags } from "./flags.ts";
import { dashed } from "./parse-arguments.ts";

export function overview(program: string, commands: Readonly<Record<string, Command>>): string {
  return [
    "SDLite: GraphQL types in, a whole backend out.",
    "",
    `Usage: ${program} COMMAND [OPTIONS]`,
    "",
    ...columns(Object.entries(commands).map(([name, { takes, summary }]) => [`${name} ${takes}`, summary])),
    "",
    `Example: ${program} serve${commands.serve!.takes && " schema.graphql"}`,
    `For a command's options: ${program} COMMAND --help`,
  ].join("\n");
}

export function commandHelp(
  program: string,
  name: string,
  { summary, takes, flags, example }: Command,
): string {
  const options = describeFlags(flags);
  return [
    `Usage: ${program} ${name} ${takes} [OPTIONS]`.replace("  ", " "),
    "",
    `${summary[0]!.toUpperCase()}${summary.slice(1)}.`,
    "",
    ...(options.length > 0
      ? [...columns(options), "", "Each option is also an environment variable: --db is ENGINE_DB.", ""]
      : []),
    `Example: ${program} ${example}`,
  ].join("\n");
}

/** Each flag as it is typed, such as `--db FILE`, with what it does. */
export function describeFlags(flags: Flags): [usage: string, help: string][] {
  return Object.entries(flags).map(([flag, { value, choices, help }]) => [
    `--${dashed(flag)} ${value ?? choices?.join("|") ?? ""}`.trimEnd(),
    help,
  ]);
}

function columns(rows: readonly (readonly [string, string])[]): string[] {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`);
}
