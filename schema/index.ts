import type { Source } from "graphql";
import { Compilation } from "./compilation.ts";
import { withDialect, type Choice } from "./dialects/chosen.ts";
import type { Fault } from "./fault.ts";
import type { Model } from "./model.ts";
import { addAccounts, implyAccounts } from "./passes/accounts.ts";
import { classify } from "./passes/classify.ts";
import { declareAnswered } from "./passes/declare-answered.ts";
import { declareFields } from "./passes/declare-fields.ts";
import { declareTypes } from "./passes/declare-types.ts";
import { addExpressions } from "./passes/expressions.ts";
import { readFieldValues } from "./passes/field-values.ts";
import { hideInverses } from "./passes/hide-inverses.ts";
import { addHistories } from "./passes/history.ts";
import { imply, inherit } from "./passes/imply.ts";
import { addIndexes } from "./passes/indexes.ts";
import { layOut } from "./passes/lay-out.ts";
import { NameSpace } from "./passes/name-space.ts";
import { pairFields } from "./passes/pair-fields.ts";
import { addTypeSettings } from "./passes/type-settings.ts";
import { readDeclarations, readerFor, type Reader } from "./read/index.ts";
import { Report } from "./report.ts";
import { RULES } from "./rules/index.ts";

export interface CompiledSchema {
  readonly model: Model;
  readonly warnings: readonly Fault[];
}

/** Compiles the files of one schema, in GraphQL or in Prisma's language. It rejects as `compileSchema` throws. */
export async function loadSchema(sources: readonly Source[], dialect?: Choice): Promise<CompiledSchema> {
  return compileSchema(withDialect(sources, dialect), await readerFor(sources));
}

/** Compiles the GraphQL files of one schema, or throws a `SchemaError` that holds all of its faults. */
export function compileSchema(sources: readonly Source[], readPrisma?: Reader): CompiledSchema {
  const report = new Report();
  const declarations = readDeclarations(sources, report, readPrisma);
  inherit(declarations);

  const compilation = new Compilation(declarations, classify(declarations, report), report);
  const { model } = compilation;
  model.sources.push(...sources);
  imply(compilation);
  implyAccounts(compilation);
  declareTypes(compilation);
  declareFields(compilation);
  declareAnswered(compilation);
  readFieldValues(compilation);

  const tables = new NameSpace([...model.types.values()].map(({ table }) => table));
  layOut(pairFields(compilation), tables, compilation);
  for (const type of model.types.values()) {
    addIndexes(type, compilation);
    addExpressions(type, compilation);
    addTypeSettings(type, compilation);
  }

  for (const rule of RULES) rule(compilation);
  addAccounts(compilation);
  hideInverses(compilation);
  const warnings = report.settle();
  addHistories(tables, compilation);
  return { model, warnings };
}
