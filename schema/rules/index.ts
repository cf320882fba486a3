import type { Compilation } from "../compilation.ts";
import { abstractTargets } from "./abstract-targets.ts";
import { accessTraps } from "./access-traps.ts";
import { constraints } from "./constraints.ts";
import { databaseNames } from "./database-names.ts";
import { directiveOwners } from "./directive-owners.ts";
import { directiveTypes } from "./directive-types.ts";
import { distinctNames } from "./distinct-names.ts";
import { exclusiveDirectives } from "./exclusive-directives.ts";
import { federationKeys } from "./federation-keys.ts";
import { fieldShapes } from "./field-shapes.ts";
import { finiteValues } from "./finite-values.ts";
import { implementations } from "./implementations.ts";
import { inputValues } from "./input-values.ts";
import { keyFields } from "./key-fields.ts";
import { knownTypes } from "./known-types.ts";
import { matches } from "./matches.ts";
import { notEmpty } from "./not-empty.ts";
import { onDelete } from "./on-delete.ts";
import { relationArguments } from "./relation-arguments.ts";
import { resolverNeeds } from "./resolver-needs.ts";
import { searchedFields } from "./searched-fields.ts";
import { softDelete } from "./soft-delete.ts";
import { unstoredTypes } from "./unstored-types.ts";
import { wholeApi } from "./whole-api.ts";

/** The checks that run on the finished model. Each reports all that it finds. */
export const RULES: readonly ((compilation: Compilation) => void)[] = [
  knownTypes,
  distinctNames,
  databaseNames,
  notEmpty,
  exclusiveDirectives,
  directiveOwners,
  directiveTypes,
  keyFields,
  fieldShapes,
  abstractTargets,
  implementations,
  onDelete,
  softDelete,
  searchedFields,
  resolverNeeds,
  matches,
  constraints,
  finiteValues,
  inputValues,
  accessTraps,
  unstoredTypes,
  federationKeys,
  relationArguments,
  wholeApi,
];
