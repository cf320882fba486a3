import { describeRelations } from "../../../schema/describe-relations.ts";
import { compileSchema } from "../../../schema/index.ts";
import { compile } from "../../runtime.ts";
import { command } from "../command.ts";
import { printWarnings, readSchema } from "../read-schema.ts";

export const check = command({
  summary: "report a schema's errors and warnings, and the relations inferred",
  takes: "SCHEMA",
  example: "check schema.graphql",
  flags: {},
  async run([schema]) {
    const { model, warnings } = compileSchema(readSchema(schema!));
    printWarnings(warnings);
    // The filters in access rules can be checked only against the generated API.
    compile(model, {});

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

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
