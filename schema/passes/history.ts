import { isMarked } from "../annotation.ts";
import { storedFieldsOf, type Compilation } from "../compilation.ts";
import { draft } from "../draft.ts";
import type {
  Column,
  EmbeddedType,
  EnumType,
  Reference,
  RelationField,
  Storage,
  StoredType,
  ValueField,
  Visibility,
} from "../model.ts";
import { builtInScalars } from "../scalars/built-in.ts";
import { emptyType } from "./declare-types.ts";
import { NameSpace } from "./name-space.ts";
import { copyOfKey } from "./references.ts";

const READ_ONLY: Visibility = { result: true, create: false, update: false, filter: true, order: true };
const HIDDEN: Visibility = { result: false, create: false, update: false, filter: false, order: false };
const PLAIN = {
  required: true,
  list: false,
  itemsRequired: false,
  immutable: true,
  rules: [],
  visible: READ_ONLY,
};

/** Gives each `@history` type its `revisions`, and the stored type that keeps them. */
export function addHistories(tables: NameSpace, compilation: Compilation): void {
  const { model, declarations } = compilation;
  const types = [...model.types.values()]
    .filter((type) => isMarked(compilation.declarationOf(type), "history"))
    .sort((a, b) => b.name.length - a.name.length || (a.name < b.name ? -1 : 1));
  if (types.length === 0) return;

  const names = new NameSpace([...declarations.types.keys(), ...model.scalars.keys()]);
  const action: EnumType = {
    kind: "enum",
    name: names.claim("RevisionAction"),
    description: "What a revision did to its row.",
    values: ["CREATE", "UPDATE", "DELETE", "RESTORE"].map((name) => ({ name })),
  };
  model.enums.set(action.name, action);

  for (const type of types) {
    const name = names.claim(`${type.name}Revision`);
    const data = dataType(type, names.claim(`${type.name}RevisionData`));
    const named = {
      name,
      description: `One change to a ${type.name}.`,
      place: type.place,
      oldName: type.oldName && `${type.oldName}Revision`,
    };
    const revisions = {
      ...emptyType(named, tables.claim(name.replace(/^sqlite_/i, "_$&")), () => false),
      historyOf: type,
    };
    addFields(revisions, action, data, compilation);
    model.types.set(name, revisions);
    model.embedded.set(data.name, data);
    model.relations.push(relate(type, revisions));
  }
}

function addFields(type: StoredType, action: EnumType, data: EmbeddedType, compilation: Compilation): void {
  function add(
    name: string,
    of: ValueField["type"],
    storage: Storage,
    changes: Partial<ValueField>,
  ): ValueField {
    const column: Column = { table: type.table, name, storage, required: changes.required ?? true };
    const field: ValueField = { kind: "value", name, owner: type, ...PLAIN, type: of, column, ...changes };
    draft(type).fields.set(name, field);
    draft(type).columns.push(column);
    return field;
  }
  const { BigInt, DateTime, ID } = builtInScalars;
  const id = add("id", compilation.use(BigInt), "bigint", { visible: HIDDEN });
  add("at", compilation.use(DateTime), "datetime", { description: "When the change was made." });
  add("by", compilation.use(ID), "text", {
    required: false,
    description: "The `sub` of the caller who made it.",
  });
  add("action", action, "text", { description: "What was done." });
  add("data", data, "json", {
    description: "The row after the change.",
    visible: data.fields.size > 0 ? READ_ONLY : HIDDEN,
  });
  draft(type).key = { fields: [id], columns: [id.column], generated: "increment" };
}

/** Every field is optional, since a revision may be older than the field. */
function dataType(type: StoredType, name: string): EmbeddedType {
  const description = `The values of a ${type.name} at one revision.`;
  const oldName = type.oldName && `${type.oldName}RevisionData`;
  const data: EmbeddedType = {
    kind: "embedded",
    name,
    description,
    oldName,
    fields: new Map(),
    interfaces: [],
  };

  for (const field of storedFieldsOf(type)) {
    if (field.kind !== "value" || !field.visible.result || field.bytes) continue;
    const { name, description, directives, oldName, list, itemsRequired, visible, column } = field;
    draft(data).fields.set(name, {
      kind: "value",
      ...PLAIN,
      ...{ name, description, directives, oldName, list, itemsRequired },
      owner: data,
      type: field.type,
      required: false,
      visible: { ...visible, create: false, update: false, withheld: undefined },
      column: { table: "", name, storage: column.storage, form: column.form, required: false, path: [name] },
      // A rule's filter is about the live row, so only the rules that hold for every row open a past value.
      rules: field.rules.map((rule) => (rule.where ? { role: rule.role, actions: [] } : rule)),
    });
  }
  return data;
}

function relate(type: StoredType, revisions: StoredType): Reference {
  const field: RelationField = {
    kind: "relation",
    ...PLAIN,
    name: new NameSpace(type.fields.keys()).claim("revisions"),
    description: `Every change to this ${type.name}, oldest first.`,
    owner: type,
    list: true,
    itemsRequired: true,
    target: revisions,
    ends: [],
  };
  const reference: Reference = {
    kind: "reference",
    from: revisions,
    to: type,
    columns: copyOfKey(type.key.columns, revisions.table, "row", true),
    inverse: field,
    oneToOne: false,
    onDelete: "NO_ACTION",
    constrained: false,
  };
  draft(field).ends.push({ kind: "held", target: revisions, relation: reference });
  draft(revisions).columns.push(...reference.columns);
  draft(revisions).references.push(reference);
  // Finds where the history of a row begins, if its key has been used before.
  const action = revisions.columns.filter(({ name }) => name === "action");
  draft(revisions).indexes = [{ columns: [...reference.columns, ...action] }];
  draft(type).referrers.push(reference);
  draft(type).fields.set(field.name, field);
  draft(type).history = { type: revisions, reference };
  return reference;
}
