import type { GraphQLObjectType } from "graphql";
import type {
  Column,
  EmbeddedType,
  Field,
  MatchedField,
  RelationField,
  StoredType,
  ValueField,
} from "../../schema/model.ts";
import type { Entries } from "../base/is-object.ts";
import { originalFields } from "./original-fields.ts";
import { outputMembers, type OutputMember } from "../api/members.ts";
import { objectType } from "../api/row-types.ts";
import { EngineError } from "../base/engine-error.ts";
import { limitExceeded } from "../base/limits.ts";
import { planAggregate } from "./aggregate.ts";
import { selectPastValues, throughAfterRead } from "./after-read.ts";
import { planResolver } from "./completion.ts";
import { planGroups } from "./group.ts";
import { ITEM, within } from "./join.ts";
import { operandOf } from "./late-values.ts";
import { ALWAYS, columnTerm, isNull, NEVER } from "./logic.ts";
import { constant, NULL, plainRow, valueOf, valuesOf } from "./outputs.ts";
import { planPage } from "./page.ts";
import type { Filter, Output } from "./plan.ts";
import type { Planning } from "./planning.ts";
import { allowed, callerView, forbidden } from "./visible-rows.ts";
import { chosenRows, deepOrigin, orderedRows, relationOrigin, type Origin } from "./rows.ts";
import { failure, itemSlot, selectObject, type SelectedField, type Slot } from "./slot.ts";
import { isSudographBlob } from "../api/sudograph.ts";
import { selectBytes } from "./sudograph.ts";

/** Databases limit how deep a statement nests, so rows below this are read by a statement of their own. */
const MAX_NESTING = 6;

/** The object that holds the fields being selected: a row, or an embedded object within `base`. */
interface Holder {
  readonly type: StoredType | EmbeddedType;
  readonly base?: Column;
}

export function selectRow(planning: Planning, type: StoredType, slot: Slot): Output {
  const { nodes, bubble } = slot;
  if (slot.depth > planning.limits.maxDepth) throw limitExceeded(planning.limits, "maxDepth");
  if (slot.nesting > MAX_NESTING) {
    const output = selectRow(planning, type, { ...slot, nesting: 0 });
    return planning.hole(
      { kind: "row", nodes, bubble, type, filter: ALWAYS, output },
      valuesOf(type.key.columns),
    );
  }

  const inner = { ...slot, depth: slot.depth + 1, nesting: slot.nesting + 1 };
  const object = selectFields(planning, { type }, inner);
  return throughAfterRead(planning, type, inner, object);
}

/** A list, a page, an aggregate or groups of some rows. */
export function selectMany(
  planning: Planning,
  kind: "read" | "page" | "aggregate" | "group",
  origin: Origin,
  args: Entries,
  slot: Slot,
  field?: RelationField,
): Output {
  switch (kind) {
    case "page":
      return planPage(planning, origin, args, slot, selectRow, field);
    case "aggregate":
      return planAggregate(planning, origin, args, slot);
    case "group":
      return planGroups(planning, origin, args, slot, selectRow);
    case "read": {
      const rows = orderedRows(planning, origin, args);
      planning.large = true;
      return {
        kind: "list",
        rows,
        outputs: rows.sources.map(({ type }) => selectRow(planning, type, itemSlot(slot))),
      };
    }
  }
}

function selectFields(planning: Planning, holder: Holder, slot: Slot): Output {
  const members = outputMembers(holder.type, planning.caller.system);
  const plan = (selected: SelectedField): Output => {
    const member = members.get(selected.name)!;
    if (member.kind === "nodeId") return nodeId(planning, holder.type as StoredType);
    return guarded(planning, holder, member.field, selected.slot, () =>
      selectMember(planning, holder, member, selected),
    );
  };
  return selectObject(planning, slot, plan, graphqlType(planning, holder.type));
}

function selectMember(
  planning: Planning,
  holder: Holder,
  member: Exclude<OutputMember, { kind: "nodeId" }>,
  selected: SelectedField,
): Output {
  const { field } = member;
  const { slot, args } = selected;
  switch (field.kind) {
    case "resolved":
      if (field.matches) {
        const filter = callerView(planning).matches(holder.type as StoredType, field as MatchedField);
        return choice(filter, constant(true), () => constant(false));
      }
      return planResolver(
        planning,
        holder.type.name,
        field,
        selected,
        selectRow,
        plainRow(holder.type, field.needs, holder.base),
      );
    case "value":
      if (field.bytes) return selectFile(planning, field, slot);
      if (isSudographBlob(planning.api.model, field))
        return selectBytes(planning, within(holder.base, field.column), selected);
      if (holder.type.kind === "stored" && holder.type.historyOf && field.type.kind === "embedded")
        return selectPastValues(
          planning,
          holder.type.historyOf,
          field,
          slot,
          selectValue(planning, field, field.column, slot),
        );
      return selectValue(planning, field, within(holder.base, field.column), slot);
    case "relation": {
      const kind = member.kind === "field" ? "read" : member.kind;
      if (member.deep) return selectMany(planning, kind, deepOrigin(planning, field, args), args, slot);
      const origin = relationOrigin(planning, field, holder.base);
      if (field.list) return selectMany(planning, kind, origin, args, slot, field);
      const rows = chosenRows(planning, origin, args);
      const outputs = rows.sources.map(({ type }) => selectRow(planning, type, slot));
      const hidden =
        rows.sources.length < field.ends.length || rows.sources.some(({ filter }) => filter !== ALWAYS);
      return {
        kind: "first",
        rows,
        outputs,
        otherwise: field.required
          ? failure(planning, slot, missing(field, hidden && !planning.caller.unrestricted))
          : NULL,
      };
    }
  }
}

function selectValue(planning: Planning, { type, list }: ValueField, column: Column, slot: Slot): Output {
  if (type.kind !== "embedded") return valueOf(column);
  const unlessNull = (place: Column, output: Output): Output =>
    choice(isNull(columnTerm(place)), NULL, () => output);
  if (!list) return unlessNull(column, selectFields(planning, { type, base: column }, slot));
  const item = selectFields(planning, { type, base: ITEM }, { ...itemSlot(slot), nesting: slot.nesting + 1 });
  return unlessNull(column, { kind: "items", column, output: unlessNull(ITEM, item) });
}

/** A field with rules of its own is read only from the rows on which one of them holds. */
function guarded(
  planning: Planning,
  { type, base }: Holder,
  field: Field,
  slot: Slot,
  plan: () => Output,
): Output {
  const isPast = originalFields(planning.api.model).has(field);
  if (isPast) callerView(planning).mustRead(field);
  const filter = isPast ? ALWAYS : allowed(planning, field, "READ", type, base);
  if (filter === ALWAYS) return plan();

  const refusal = failure(planning, slot, forbidden("READ", `${type.name}.${field.name}`));
  return filter === NEVER ? refusal : { kind: "choice", filter, then: plan(), otherwise: refusal };
}

function choice(filter: Filter, then: Output, otherwise: () => Output): Output {
  return filter === NEVER ? otherwise() : { kind: "choice", filter, then, otherwise: otherwise() };
}

function selectFile(planning: Planning, field: ValueField, slot: Slot): Output {
  const url = (): Output => nodeId(planning, field.owner as StoredType, `/files/${field.name}/`);
  const file = selectObject(planning, slot, ({ name, args, slot: { nodes, bubble } }) => {
    if (name === "url") return url();
    if (name === "signedUrl")
      return planning.hole(
        { kind: "signedUrl", nodes, bubble, args: operandOf<Entries>(args) },
        { kind: "array", items: [url(), valueOf(field.column)] },
      );
    return valueOf({ ...field.column, storage: name === "size" ? "integer" : "text", path: [name] });
  });
  return choice(isNull(columnTerm(field.column)), NULL, () => file);
}

function nodeId(planning: Planning, type: StoredType, prefix?: string): Output {
  type.key.fields.forEach(callerView(planning).mustRead);
  return {
    kind: "opaque",
    prefix,
    output: { kind: "array", items: [constant(type.name), ...type.key.columns.map(valueOf)] },
  };
}

function missing(field: RelationField, hidden: boolean): EngineError {
  const name = `${field.owner.name}.${field.name}`;
  return hidden
    ? forbidden("READ", `the row at ${name}`)
    : new EngineError("NOT_FOUND", `${name} is required, but the row that it points at is not there.`);
}

function graphqlType({ api }: Planning, type: Holder["type"]): GraphQLObjectType {
  return objectType(api.registry, type);
}
