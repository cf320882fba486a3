import { describeRelations } from "../../../schema/describe-relations.ts";
import { compileSchema } from "../../../schema/index.ts";
import { compile } from "../../execute/context/runtime.ts";
import { databaseOf } from "../../store/open-store.ts";
import { command } from "../command.ts";
import { readProjectSchema } from "../open-project.ts";
import { printWarnings } from "../read-schema.ts";

export const check = command({
  summary: "report a schema's errors and warnings, and the relations inferred",
  takes: "SCHEMA",
  example: "check schema.graphql",
  flags: {},
  async run([schema]) {
    const { model, warnings } = compileSchema(await readProjectSchema(schema!));
    printWarnings(warnings);
    // Only the generated API can judge the filters in rules, and only a database the SQL in directives.
    compile(model, {});
    await databaseOf({}).checkSql(model);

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
