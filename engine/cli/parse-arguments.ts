import { parseArgs } from "node:util";
import { didYouMean } from "../../schema/did-you-mean.ts";
import { UsageError, type Command } from "./command.ts";
import type { Flag, Flags, FlagValues } from "./flags.ts";

const UNITS: Record<string, number> = { "": 1, k: 2 ** 10, m: 2 ** 20, g: 2 ** 30 };

export function dashed(name: string): string {
  return name.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

/** Reads a command's arguments and flags. A flag that is not given is read from `ENGINE_ITS_NAME`. */
export function parseArguments(
  { takes, flags }: Command,
  argv: string[],
  env: NodeJS.ProcessEnv,
): { args: string[]; values: FlagValues<Flags> } {
  const known = new Map(Object.entries(flags).map(([name, flag]) => [dashed(name), flag]));
  const options = Object.fromEntries(
    [...known].map(([name, { kind }]) => [name, { type: kind === "switch" ? "boolean" : "string" } as const]),
  );
  const { tokens, positionals } = parseArgs({
    args: argv,
    options,
    allowPositionals: true,
    strict: false,
    tokens: true,
  });

  const given = new Map<string, string[]>();
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    const flag = known.get(token.name);
    if (!flag)
      throw new UsageError(
        `There is no option ${token.rawName}.${didYouMean(
          token.rawName,
          [...known.keys()].map((name) => `--${name}`),
        )}`,
      );
    // An empty value is most often a shell variable that is not set.
    const missing = !token.value || (!token.inlineValue && token.value.startsWith("--"));
    if (flag.kind !== "switch" && missing) throw new UsageError(`${token.rawName} needs a value.`);
    given.set(token.name, [...(given.get(token.name) ?? []), token.value ?? "true"]);
  }

  const values = Object.entries(flags).flatMap(([name, flag]) => {
    const texts = given.get(dashed(name));
    if (texts) return [[name, valueOf(`--${dashed(name)}`, flag, texts)]];
    const variable = `ENGINE_${dashed(name).replaceAll("-", "_").toUpperCase()}`;
    const text = env[variable];
    if (!text) return [];
    return [[name, valueOf(variable, flag, flag.kind === "texts" ? itemsIn(text) : [text])]];
  });
  return { args: counted(takes, positionals), values: Object.fromEntries(values) as FlagValues<Flags> };
}

/** The values of a repeatable flag in one variable, with commas or line ends between them. `name="a,b"` stays whole. */
function itemsIn(text: string): string[] {
  return (text.match(/(?:=(?:"[^"\r\n]*"|'[^'\r\n]*')|[^,\r\n])+/g) ?? [])
    .map((item) => item.trim())
    .filter(Boolean);
}

function counted(takes: string, args: string[]): string[] {
  const names = takes.split(" ").filter(Boolean);
  const missing = names.slice(args.length).find((name) => !name.startsWith("["));
  if (missing) throw new UsageError(`${missing.replace("...", "")} is missing.`);
  if (args.length > names.length && !takes.includes("..."))
    throw new UsageError(`"${args[names.length]}" is one argument too many.`);
  return args;
}

function valueOf(name: string, { kind, choices, form }: Flag, texts: string[]): unknown {
  // The value is not shown, since a database's URL may hold a password.
  if (form && !texts.every((each) => form.pattern.test(each)))
    throw new UsageError(`${name} takes ${form.expected}.`);

  const text = texts.at(-1)!;
  const refuse = (expected: string): never => {
    throw new UsageError(`${name} takes ${expected}, not "${text}".`);
  };
  switch (kind) {
    case "texts":
      return texts;
    case "text":
      return choices && !choices.includes(text) ? refuse(choices.join(" or ")) : text;
    case "switch":
      return (
        /^(1|true|yes|on)$/i.test(text) ||
        (/^(0|false|no|off)$/i.test(text) ? false : refuse("true or false"))
      );
    case "count":
      return /^\d+$/.test(text) ? Number(text) : refuse("a whole number");
    case "size": {
      const [, number, unit] =
        /^(\d+(?:\.\d+)?) ?([kmg]?)(?:i?b)?$/.exec(text.toLowerCase()) ??
        refuse("bytes, or a size such as 64MB");
      return Math.floor(Number(number) * UNITS[unit!]!);
    }
  }
}
