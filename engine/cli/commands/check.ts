import { describeRelations } from "../../../schema/describe-relations.ts";
import type { Fault } from "../../../schema/fault.ts";
import type { Model } from "../../../schema/model.ts";
import { loadSchema } from "../../../schema/index.ts";
import { plainSchema } from "../../../schema/print-plain.ts";
import { compile } from "../../execute/context/runtime.ts";
import { unverifiedRules } from "../../features/auth/token-options.ts";
import { databaseOf } from "../../store/open-store.ts";
import { command } from "../command.ts";
import { API_FLAGS, STORE_FLAGS } from "../flags.ts";
import { readProjectSchema } from "../open-project.ts";
import { readText } from "../read-file.ts";
import { printWarnings } from "../read-schema.ts";

export const check = command({
  summary: "report a schema's errors and warnings, and the relations inferred",
  takes: "SCHEMA",
  example: "check schema.graphql",
  flags: {
    print: { kind: "switch", help: "print the schema as plain SDLite, whatever tool it was written for" },
    dialect: API_FLAGS.dialect,
    keyFile: STORE_FLAGS.keyFile,
    hooks: { kind: "text", value: "FILE", help: "also load these hooks, and compare them with the schema" },
  },
  async run([schema], { print, keyFile, dialect, hooks }) {
    const { model, warnings: own } = await loadSchema(
      await readProjectSchema(schema!, { readOnly: true, keyFile }),
      dialect,
    );
    const warnings = [...own, ...(hooks ? await warningsOfHooks(model, hooks) : [])];
    printWarnings(warnings);
    // Only the generated API can judge the filters in rules, and only a database the SQL in directives.
    compile(model, {});
    await databaseOf({}).checkSql(model);
    if (print) {
      const plain = await plainSchema(model.sources);
      printWarnings(plain.losses);
      return void process.stdout.write(plain.text);
    }

    // This is no fault of the schema: the server's flags are not known here, and a library needs no tokens.
    const unverified = unverifiedRules(model, {
      jwtSecret: process.env.ENGINE_JWT_SECRET,
      jwks: process.env.ENGINE_JWKS,
    });
    if (unverified) console.error(`note: ${unverified}\n`);

    const relations = describeRelations(model);
    const stored = [...model.types.values()].filter(({ historyOf }) => !historyOf);
    const totals = [
      counted(stored.length, "stored type"),
      counted(relations.length, "relation"),
      counted(warnings.length, "warning"),
    ];
    if (relations.length > 0) console.log(`${relations.join("\n")}\n`);
    console.log(`${totals.join(", ")}, no errors.`);
  },
});

/** Throws their errors. */
async function warningsOfHooks(model: Model, path: string): Promise<readonly Fault[]> {
  const { loadHooks } = await import("../../features/hooks/load-hooks.ts");
  return (await loadHooks(model, { hooks: readText(path), hooksName: path }, console.error)).warnings;
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
