import { GraphQLError, parse, type DefinitionNode, type Source } from "graphql";
import { declareTypes } from "./declare-types.ts";
import { Compilation } from "./draft.ts";
import { SchemaError, type Fault } from "./fault.ts";
import { layOut } from "./lay-out.ts";
import type { Model } from "./model.ts";
import { pairFields } from "./pair-fields.ts";

export interface CompiledSchema {
  readonly model: Model;
  readonly warnings: readonly Fault[];
}

/** Compiles the files of one schema, or throws a `SchemaError` that holds all of its faults. */
export function compileSchema(sources: readonly Source[]): CompiledSchema {
  const compilation = new Compilation();
  const model = declareTypes(
    sources.flatMap((source) => definitionsIn(source, compilation)),
    compilation,
  );
  const pairs = pairFields(model, compilation);
  if (compilation.faults.some(({ severity }) => severity === "error"))
    throw new SchemaError(compilation.faults);
  layOut(model, pairs, compilation);
  return { model, warnings: compilation.faults };
}

function definitionsIn(source: Source, compilation: Compilation): readonly DefinitionNode[] {
  try {
    return parse(source).definitions;
  } catch (error) {
    if (!(error instanceof GraphQLError)) throw error;
    compilation.error({ source, start: error.positions?.[0] ?? 0 }, error.message);
    return [];
  }
}
