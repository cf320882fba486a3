import type { Column, StoredType } from "../../../schema/model.ts";
import type { Entries } from "../../base/is-object.ts";
import { membersOf, valueFieldOf } from "../data/members.ts";
import { keyInput } from "../../api/keys.ts";
import type { Occasion } from "./occasion.ts";

/** A row in the making. */
export interface Draft {
  readonly type: StoredType;
  /** Its place among the drafts of its type. */
  readonly index: number;
  readonly occasion: Occasion;
  readonly values: Map<Column, unknown>;
  /** The keys for its many-to-many fields, by name. */
  readonly links: Map<string, unknown[]>;
  /** `keyed`: other rows may point at it, so its key is final. `dropped`: it could not be made. */
  state: "open" | "keyed" | "dropped";
}

/** Some columns of a row that are chosen together. */
export interface Part {
  readonly columns: readonly Column[];
  /** False if nothing is left to choose from. `attempt` counts the choices that were refused. */
  draw(draft: Draft, attempt: number): boolean;
  /** Empties the columns, if they may be empty. */
  clear(draft: Draft): void;
}

export function valuesIn({ values }: Draft, columns: readonly Column[]): unknown[] {
  return columns.map((column) => values.get(column) ?? null);
}

/** The draft as a row of a data file. */
export function entriesOf(draft: Draft): Entries {
  const { type, values } = draft;
  const entries = [...membersOf(type).values()].flatMap((member): [string, unknown][] => {
    if (member.kind !== "relation")
      return values.has(member.column) ? [[member.name, values.get(member.column)]] : [];
    return member.ends.flatMap((end): [string, unknown][] => {
      const columns = end.kind === "holds" ? end.relation.columns : [];
      const key = valuesIn(draft, columns);
      if (key.includes(null) || columns.every((column) => valueFieldOf(type, column))) return [];
      const named = keyInput(end.target, key);
      return [[member.name, member.target.kind === "stored" ? named : { [end.target.name]: named }]];
    });
  });
  return Object.fromEntries([...entries, ...draft.links]);
}
