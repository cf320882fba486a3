import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { printSchema } from "graphql";
import { compileSchema } from "../../../schema/index.ts";
import { compile } from "../../runtime.ts";
import { command, UsageError } from "../command.ts";
import { API_FLAGS } from "../flags.ts";
import { printWarnings, readSchema } from "../read-schema.ts";

export const generate = command({
  summary: "write the generated schema",
  takes: "SCHEMA",
  example: "generate schema.graphql --out generated",
  flags: { out: { kind: "text", value: "DIR", help: "the folder to write to" }, ...API_FLAGS },
  async run([schema], { out, ...flags }) {
    if (!out) throw new UsageError("--out is missing.");
    const { model, warnings } = compileSchema(readSchema(schema!));
    printWarnings(warnings);
    mkdirSync(out, { recursive: true });
    writeFileSync(
      join(out, "schema-generated.graphql"),
      `${printSchema(compile(model, flags).api.schema)}\n`,
    );
  },
});
