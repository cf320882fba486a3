import type { FieldNode, GraphQLLeafType } from "graphql";
import type { StoredType } from "../../schema/model.ts";
import type { Operand } from "./bindings.ts";
import type { FederationField } from "../api/federation-fields.ts";
import type { EngineError } from "../base/engine-error.ts";
import type { Filter, Output } from "./plan.ts";
import type { Entries } from "../base/is-object.ts";
import type { FlowName } from "../api/account-fields.ts";

/** A place in the result. */
export interface Spot {
  readonly nodes: readonly FieldNode[];
  /** How many steps up the nearest place is that may be null: 0 if this one may. */
  readonly bubble: number;
}

/** A part of a result that its statement leaves to be filled. */
export type Hole = Spot &
  (
    | { readonly kind: "failure"; readonly error: EngineError }
    /** The payload is a row's key. Rows are read by another statement where one would be nested too deep. */
    | { readonly kind: "row"; readonly type: StoredType; readonly filter: Filter; readonly output: Output }
    /** The payload is the row, or null at the root. */
    | {
        readonly kind: "resolver";
        /** Set where `@accounts` answers it, in place of a hook. */
        readonly flow?: FlowName;
        readonly owner: string;
        readonly field: string;
        readonly action: boolean;
        readonly args: Operand;
        readonly completion: Completion;
      }
    /** The payload is the row, the object selected from it, and for a revision its past values. `fields` names the field behind each plain entry. */
    | {
        readonly kind: "afterRead";
        readonly type: StoredType;
        readonly fields: ReadonlyMap<string, readonly [string, Completion]>;
      }
    | {
        readonly kind: "federation";
        readonly field: FederationField;
        readonly args: Operand;
        readonly completion: Completion;
      }
    /** The payload is a `Blob`, alone in an array. */
    | { readonly kind: "bytes"; readonly args: Operand<Entries>; readonly asList: boolean }
    /** The payload is a `File`'s `url` and its description. */
    | { readonly kind: "signedUrl"; readonly args: Operand<Entries> }
    | { readonly kind: "introspection" }
    | { readonly kind: "model" }
  );

export type RowHole = Extract<Hole, { kind: "row" }>;
export type ResolverHole = Extract<Hole, { kind: "resolver" }>;

export function isAction(hole: Hole): hole is ResolverHole {
  return hole.kind === "resolver" && hole.action;
}

/** How a value from a hook becomes the part of the result that was selected. */
export type Completion = Spot &
  (
    | { readonly kind: "constant"; readonly value: unknown }
    | { readonly kind: "leaf"; readonly type: GraphQLLeafType }
    | { readonly kind: "list"; readonly item: Completion }
    | {
        readonly kind: "object";
        readonly entries: readonly (readonly [key: string, property: string, Completion])[];
      }
    | { readonly kind: "abstract"; readonly members: ReadonlyMap<string, Completion> }
    /** A value with a key is read from the store, under the caller's rules. One without is taken as it is. */
    | {
        readonly kind: "stored";
        readonly type: StoredType;
        readonly hole: number;
        readonly plain: Completion;
      }
  );
