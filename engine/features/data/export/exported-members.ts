import type { End, RelationField, Storage, StoredType } from "../../../../schema/model.ts";
import { keyInput, type RowKey } from "../../../api/keys.ts";
import type { Entries } from "../../../base/is-object.ts";
import { joinOf } from "../../../plan/join.ts";
import { ALWAYS, columnTerm } from "../../../plan/logic.ts";
import { NULL, valueOf, valuesOf } from "../../../plan/outputs.ts";
import type { Output } from "../../../plan/plan.ts";
import { membersOf, valueFieldOf, type Member } from "../members.ts";

/** One name in an exported row: what to select for it, and how that becomes its value in a data file. */
export interface Exported {
  readonly name: string;
  readonly output: Output;
  readonly finish?: (selected: never) => unknown;
  readonly storage: Storage;
}

export const EVERY_ROW = { visible: () => ALWAYS, touch() {} };

/**
 * All that a row stores, hidden or not. A reference is written where it is held. A many-to-many is written
 * on one side only, unless the type is exported `alone`.
 */
export function exportedMembers(type: StoredType, alone: boolean): Exported[] {
  return [...membersOf(type).values()].flatMap((member) => exported(type, member, alone) ?? []);
}

function exported(type: StoredType, member: Member, alone: boolean): Exported | undefined {
  const { name } = member;
  if (member.kind === "relation") {
    const ends = member.ends.filter((end) => isWritten(type, end, alone));
    return ends.length > 0 ? relation(member, ends) : undefined;
  }
  const { column } = member;
  if (column.computed) return undefined;
  if (member.kind === "column" || !member.bytes)
    return { name, output: valueOf(column), storage: column.storage };
  return {
    name,
    storage: "json",
    output: valuesOf([column, member.bytes]),
    finish: ([file, data]: [Entries | null, string]) =>
      file && { name: file.name, contentType: file.contentType, data },
  };
}

function isWritten(type: StoredType, end: End, alone: boolean): boolean {
  if (end.kind === "held") return false;
  if (end.kind === "holds") return !end.relation.columns.every((column) => valueFieldOf(type, column));
  return !end.relation.through && (alone || end.near === end.relation.sides.find(({ field }) => field));
}

function relation({ name, target, list }: RelationField, ends: readonly End[]): Exported {
  const spell = (end: End, key: RowKey): unknown =>
    target.kind === "stored" ? keyInput(target, key) : { [end.target.name]: keyInput(end.target, key) };
  const plain = !list && target.kind === "stored" && target.key.columns.length === 1;
  return {
    name,
    storage: plain ? target.key.columns[0]!.storage : "json",
    output: { kind: "array", items: ends.map(keysAt) },
    finish(selected: (RowKey | null)[][]) {
      const keys = ends.flatMap((end, at) =>
        selected[at]!.flatMap((key) => (key && !key.includes(null) ? [spell(end, key)] : [])),
      );
      return list ? keys : (keys[0] ?? null);
    },
  };
}

/** A list of the keys at one end. */
function keysAt(end: End): Output {
  const { target: type } = end;
  const join = joinOf(end, EVERY_ROW);
  if (end.kind === "holds") {
    const { columns, constrained } = end.relation;
    const key = valuesOf(columns);
    if (!constrained || columns[0]!.required) return { kind: "array", items: [key] };
    // Another program may have left it dangling. It then reads as null, and would not load.
    const filter = { kind: "related", join, type, filter: ALWAYS } as const;
    return { kind: "array", items: [{ kind: "choice", filter, then: key, otherwise: NULL }] };
  }
  const { columns } = type.key;
  const sources = [{ type, filter: ALWAYS, join, order: columns.map(columnTerm) }];
  return {
    kind: "list",
    rows: { sources, directions: columns.map(() => "ASC") },
    outputs: [valuesOf(columns)],
  };
}
