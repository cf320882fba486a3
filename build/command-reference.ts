// Writes docs/commands.md from the commands' own definitions.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { format, resolveConfig } from "prettier";
import type { Command } from "../engine/cli/command.ts";
import { RUN_FLAGS, type Flags } from "../engine/cli/flags.ts";
import { describeFlags } from "../engine/cli/help.ts";
import { allCommands } from "../engine/cli/main.ts";

export const REFERENCE = join(import.meta.dirname, "../docs/commands.md");

const INTRODUCTION = `<!-- Written by \`npm run docs\` from engine/cli. Change it there. -->

# Commands

\`engine COMMAND --help\` prints the same for one command. Each option is also an environment variable: \`--allow-host\` is
\`ENGINE_ALLOW_HOST\`, with commas between repeated values. A size is bytes, or a number with \`KB\`, \`MB\` or \`GB\`. The exit status is
0 for success, 1 for a failure, and 2 for a wrong command line.`;

export async function commandReference(): Promise<string> {
  const commands = Object.entries(await allCommands());
  const parts = [
    INTRODUCTION,
    table(
      "Command",
      commands.map(([name, { summary }]) => [`[${name}](#${name})`, summary]),
    ),
    ...commands.flatMap(([name, command]) => section(name, command)),
    "## Shared options",
    flagTable(RUN_FLAGS),
  ];
  return format(parts.join("\n\n"), { ...(await resolveConfig(REFERENCE)), filepath: REFERENCE });
}

function section(name: string, { takes, example, flags }: Command): string[] {
  const common: Flags = RUN_FLAGS;
  const own = Object.entries(flags).filter(([flag, definition]) => common[flag] !== definition);
  const shared = Object.entries(flags).filter(([flag, definition]) => common[flag] === definition);
  const names = describeFlags(Object.fromEntries(shared)).map(([usage]) => `\`${usage.split(" ")[0]}\``);
  const all = shared.length === Object.keys(common).length;
  return [
    `## ${name}`,
    `\`${`engine ${name} ${takes}`.trim()}\`, for example:`,
    `\`\`\`sh\nengine ${example}\n\`\`\``,
    ...(own.length > 0 ? [flagTable(Object.fromEntries(own))] : []),
    ...(all ? ["It takes all the [shared options](#shared-options)."] : []),
    ...(!all && names.length > 0
      ? [`It takes these [shared options](#shared-options): ${names.join(", ")}.`]
      : []),
  ];
}

function flagTable(flags: Flags): string {
  return table(
    "Option",
    describeFlags(flags).map(([usage, help]) => [`\`${usage}\``, help]),
  );
}

function table(heading: string, rows: readonly (readonly string[])[]): string {
  return [[heading, "Meaning"], ["--", "--"], ...rows]
    .map((cells) => `| ${cells.map((cell) => cell.replaceAll("|", "\\|")).join(" | ")} |`)
    .join("\n");
}

if (import.meta.main) writeFileSync(REFERENCE, await commandReference());
