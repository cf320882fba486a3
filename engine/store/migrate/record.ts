import type { Constraint, Default, Reference, Storage } from "../../../schema/model.ts";
import type { Form } from "../../../schema/scalars/canonical.ts";

/** The version of the file format. A database that records a later one is refused. */
export const FORMAT = 1;

/**
 * What a database keeps of the model that it was built from: all that decides where values lie and which are
 * allowed. It is plain JSON, the same for every dialect, and a part of the file format.
 */
export interface ModelRecord {
  readonly tables: readonly TableRecord[];
  readonly relations: readonly RelationRecord[];
  readonly embedded: readonly EmbeddedRecord[];
  readonly enums: readonly EnumRecord[];
}

/** `oldName` is kept so that a `@rename` that stays in the schema is applied only once. */
export interface NameRecord {
  readonly name: string;
  readonly oldName?: string | undefined;
}

export interface TableRecord {
  readonly name: string;
  /** Absent on a table of links. */
  readonly type?: NameRecord | undefined;
  /** The type whose revisions this table keeps. */
  readonly historyOf?: string | undefined;
  readonly columns: readonly ColumnRecord[];
  readonly key: readonly string[];
  readonly generated?: "uuid" | "increment" | undefined;
  /** The column that marks soft-deleted rows, which hold no unique values. */
  readonly deletedAt?: string | undefined;
  /** Those of one-to-one references are among them. */
  readonly uniques: readonly UniqueRecord[];
  /** Those of references are among them. */
  readonly indexes: readonly IndexRecord[];
  readonly foreignKeys: readonly ForeignKeyRecord[];
  readonly checks: readonly CheckRecord[];
  /** Set where a check calculates with Decimals. A file of the first release lacks it, and has SQLite judge such checks. */
  readonly exactChecks?: true | undefined;
  readonly overlaps: readonly OverlapRecord[];
  /** The fields that are `@acyclic`. */
  readonly acyclic?: readonly string[] | undefined;
  readonly searched: readonly string[];
  /** The `WORD_FORM` of its search index. Older records have none. */
  readonly wordForm?: number | undefined;
  /** The text columns with which an `@index` starts, and which it also finds in any case. Older records have none. */
  readonly caseless?: readonly string[] | undefined;
  /** The columns of the key and of indexes that are also indexed in a canonical form. Older records have none. */
  readonly forms?: readonly { readonly column: string; readonly form: Form }[] | undefined;
}

export interface ColumnRecord {
  readonly name: string;
  readonly storage: Storage;
  readonly required: boolean;
  readonly computed?: { readonly sql: string; readonly stored: boolean } | undefined;
  /** Absent where the column only holds a reference, or a file's bytes. */
  readonly field?: FieldRecord | undefined;
  /** The `File` field whose bytes the column holds. */
  readonly bytesOf?: string | undefined;
  /** What a new row holds if it is given nothing, as the API spells it. */
  readonly default?: Default | undefined;
}

export interface FieldRecord extends NameRecord {
  /** Only a field of an embedded type is of the kind `relation`. */
  readonly kind: "scalar" | "enum" | "embedded" | "relation";
  readonly type: string;
  readonly required: boolean;
  readonly list?: { readonly itemsRequired: boolean } | undefined;
  readonly constraint?: Constraint | undefined;
  readonly password?: true | undefined;
}

export interface UniqueRecord {
  readonly columns: readonly string[];
  readonly ignoreCase: boolean;
}

export interface IndexRecord {
  readonly name?: string | undefined;
  readonly columns: readonly string[];
}

export interface ForeignKeyRecord {
  readonly columns: readonly string[];
  readonly table: string;
  readonly key: readonly string[];
  /** What the database does when another program deletes. The engine does its own cascades first. */
  readonly onDelete: Exclude<Reference["onDelete"], "RESTRICT">;
}

export interface CheckRecord {
  readonly name: string;
  readonly sql: string;
  readonly validate: boolean;
}

export interface OverlapRecord {
  readonly start: string;
  readonly end: string;
  readonly per: readonly string[];
  /** A filter of the API, as GraphQL text. */
  readonly where?: string | undefined;
}

/** Every relation is a set of pairs of keys in one table. A reference's first side is the row that holds it. */
export interface RelationRecord {
  readonly kind: "one-to-one" | "many-to-one" | "link" | "through";
  readonly table: string;
  readonly sides: readonly [SideRecord, SideRecord];
}

export interface SideRecord {
  readonly type: string;
  /** The columns of the relation's table that hold this type's key. */
  readonly columns: readonly string[];
  /** This type's field for the relation. */
  readonly field?: NameRecord | undefined;
  /** Whether each row of this type must have a partner. */
  readonly required: boolean;
}

export interface EmbeddedRecord extends NameRecord {
  readonly fields: readonly FieldRecord[];
}

export interface EnumRecord extends NameRecord {
  readonly values: readonly NameRecord[];
}

export const NO_RECORD: ModelRecord = { tables: [], relations: [], embedded: [], enums: [] };

export function columnNamed(table: TableRecord, name: string): ColumnRecord {
  return table.columns.find((column) => column.name === name)!;
}

/** Whether two parts of records say the same. One that was read back lacks the keys that were undefined. */
export function same(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}
