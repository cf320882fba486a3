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
    compile(model, {});
    printWarnings(warnings);
    console.log(`${model.types.size} stored types, ${model.relations.length} relations, no errors.`);
  },
});
