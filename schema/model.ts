import type {
  ConstDirectiveNode,
  ConstValueNode,
  DirectiveDefinitionNode,
  FieldDefinitionNode,
  Location,
  Source,
  TypeDefinitionNode,
} from "graphql";
import type { Form } from "./scalars/canonical.ts";
import type { Scalar } from "./scalars/scalar.ts";
import type { Storage } from "./scalars/storages.ts";
import type { Spellings } from "./spellings.ts";

export type { Scalar, Storage };

/** A compiled schema: plain and immutable. Its parts point at each other, so it has cycles. */
export interface Model {
  readonly types: ReadonlyMap<string, StoredType>;
  readonly embedded: ReadonlyMap<string, EmbeddedType>;
  readonly abstracts: ReadonlyMap<string, AbstractType>;
  readonly enums: ReadonlyMap<string, EnumType>;
  /** Every scalar that the schema uses or declares, by its name in the API. */
  readonly scalars: ReadonlyMap<string, Scalar>;
  readonly relations: readonly Relation[];
  /** The relations that only read, since they join on something other than a key: one for each of their fields. */
  readonly joins: readonly Reference[];
  readonly spellings: Spellings;
  /** The user's own root fields, answered by hooks. */
  readonly queries: readonly ResolvedField[];
  readonly mutations: readonly ResolvedField[];
  /** What passes into the API as written: input types, types that only hooks return, and directives. */
  readonly definitions: readonly (TypeDefinitionNode | DirectiveDefinitionNode)[];
  /** Whether the schema holds any `@allow`. */
  readonly guarded: boolean;
  readonly accounts?: Accounts | undefined;
  /** The files that it was compiled from. */
  readonly sources: readonly Source[];
}

export interface Named {
  readonly name: string;
  readonly description?: string | undefined;
  readonly place?: Location | undefined;
  /** `@deprecated`, and uses of the schema's own directives: they carry over to the API. */
  readonly directives?: readonly ConstDirectiveNode[] | undefined;
  readonly oldName?: string | undefined;
}

// Types

export interface StoredType extends Named {
  readonly kind: "stored";
  readonly table: string;
  readonly fields: ReadonlyMap<string, Field>;
  /** Every column of the table, in order. */
  readonly columns: readonly Column[];
  readonly key: Key;
  /** Unique fields and groups, the key aside. */
  readonly uniques: readonly Unique[];
  readonly indexes: readonly Index[];
  /** The references that this table holds, and those that point at it. */
  readonly references: readonly Reference[];
  readonly referrers: readonly Reference[];
  readonly links: readonly Link[];
  readonly interfaces: readonly AbstractType[];
  readonly operations: Readonly<Record<OperationFlag, boolean>>;
  readonly rules: readonly Rule[];
  readonly checks: readonly Check[];
  /** The checks that another program's table has of its own. Only the database judges them. */
  readonly tableChecks?: readonly Check[] | undefined;
  readonly overlaps: readonly NoOverlap[];
  readonly searched: readonly ValueField[];
  readonly order: readonly { readonly field: ValueField; readonly direction: Direction }[];
  readonly display?: ValueField | undefined;
  /** Set on a `@softDelete` type. */
  readonly deletedAt?: ValueField | undefined;
  readonly history?: History | undefined;
  /** Set on the type that keeps another's revisions. Its rows are reached through that type alone. */
  readonly historyOf?: StoredType | undefined;
  readonly seedCount?: number | undefined;
}

export type OperationFlag =
  | "get"
  | "read"
  | "create"
  | "update"
  | "delete"
  | "upsert"
  | "bulk"
  | "subscribe"
  | "subCreate"
  | "subUpdate"
  | "subDelete";

export type Direction = "ASC" | "DESC" | "ASC_NULLS_FIRST" | "DESC_NULLS_LAST";

/** Kept as JSON inside its owner. Its fields' columns have no table, and a `path` into that JSON. */
export interface EmbeddedType extends Named {
  readonly kind: "embedded";
  readonly fields: ReadonlyMap<string, Field>;
  readonly interfaces: readonly AbstractType[];
}

export interface AbstractType extends Named {
  readonly kind: "interface" | "union";
  /** The stored types that it stands for. */
  readonly members: readonly StoredType[];
  /** An interface's fields as it declares them. Their columns and ends are those of no table. */
  readonly fields: ReadonlyMap<string, Field>;
  readonly interfaces: readonly AbstractType[];
}

export interface EnumType extends Named {
  readonly kind: "enum";
  /** `stored` is how the database of another program spells the value, where that is not by its name. */
  readonly values: readonly (Named & { readonly stored?: string | undefined })[];
}

export type Composite = StoredType | EmbeddedType | AbstractType;

// Fields

export type Field = ValueField | RelationField | ResolvedField;
export type StoredField = ValueField | RelationField;

interface FieldBase extends Named {
  readonly owner: Composite;
  readonly required: boolean;
  readonly list: boolean;
  readonly itemsRequired: boolean;
  readonly visible: Visibility;
  /** Once set, it is not changed through the other side of its relation either. */
  readonly immutable: boolean;
  readonly managed?: Managed | undefined;
  readonly rules: readonly Rule[];
  readonly migrationValue?: Default | undefined;
}

/** Where in the API a field appears. */
export interface Visibility {
  readonly result: boolean;
  readonly create: boolean;
  readonly update: boolean;
  readonly filter: boolean;
  readonly order: boolean;
  /** Where only `@readOnly` or `@hidden` keeps it from being written: what it would allow without them. */
  readonly withheld?: Pick<Visibility, "create" | "update"> | undefined;
}

export type Managed =
  "createdAt" | "updatedAt" | "deletedAt" | "createdBy" | "updatedBy" | "deletedBy" | "version";

export interface ValueField extends FieldBase {
  readonly kind: "value";
  readonly type: Scalar | EnumType | EmbeddedType;
  /** A list or an embedded object has the storage `json`. */
  readonly column: Column;
  /** Set on a `File` field, whose `column` holds `{ name, contentType, size }`: the column of its bytes. */
  readonly bytes?: Column | undefined;
  readonly default?: Default | undefined;
  /** A default that is made for each row, and that the table knows nothing of. */
  readonly made?: MadeDefault | undefined;
  readonly constraint?: Constraint | undefined;
  readonly password?: boolean | undefined;
  readonly mock?: string | undefined;
}

export interface RelationField extends FieldBase {
  readonly kind: "relation";
  readonly target: StoredType | AbstractType;
  /** One for each stored type that the target stands for. */
  readonly ends: readonly End[];
  /** Set where no `@relation` says that the field on the other side belongs with this one. */
  readonly pairedByInference?: boolean | undefined;
  /** Whether no row may reach itself by following it. */
  readonly acyclic?: boolean | undefined;
}

/** Not stored: a hook answers it, or else the filter in `matches` does. */
export interface ResolvedField extends Named {
  readonly kind: "resolved";
  readonly definition: FieldDefinitionNode;
  /** The fields of the row that the hook is given. Left out, it is given all of them. */
  readonly needs?: readonly string[] | undefined;
  /** `@action`: a root field whose hook runs outside any transaction. */
  readonly action?: boolean | undefined;
  /** `@matches`: a filter of the API. The field is true where the row matches it. */
  readonly matches?: ConstValueNode | undefined;
  readonly rules: readonly Rule[];
}

export type MatchedField = ResolvedField & { readonly matches: ConstValueNode };

export type Default = { readonly kind: "now" } | { readonly kind: "value"; readonly value: unknown };

export type MadeDefault =
  | { readonly kind: "id"; readonly form: IdForm; readonly length?: number | undefined }
  | { readonly kind: "claim"; readonly name: string };

export type IdForm = "UUID" | "UUID7" | "CUID" | "CUID2" | "ULID" | "NANOID" | "OBJECT_ID";

export interface Constraint {
  readonly min?: number | string | undefined;
  readonly max?: number | string | undefined;
  readonly minLength?: number | undefined;
  readonly maxLength?: number | undefined;
  readonly pattern?: string | undefined;
  readonly oneOf?: readonly unknown[] | undefined;
  readonly precision?: number | undefined;
  readonly scale?: number | undefined;
  /** For a `File`: in bytes, and as media types in lower case, of which `image/*` is any image. */
  readonly maxSize?: number | undefined;
  readonly contentTypes?: readonly string[] | undefined;
}

// Storage

export interface Column {
  readonly table: string;
  readonly name: string;
  readonly storage: Storage;
  /** That of its scalar, or of the key that it holds. */
  readonly form?: Form | undefined;
  readonly required: boolean;
  /** Where the value lies within the column's JSON. */
  readonly path?: readonly (string | number)[] | undefined;
  /** `@db(format:)`: how it spells its values, if it is another program's. */
  readonly format?: string | undefined;
  /** `@computed`: an SQL expression over the table's columns. */
  readonly computed?: { readonly sql: string; readonly stored: boolean } | undefined;
}

export interface Key {
  readonly fields: readonly StoredField[];
  /** The fields' columns, in order. A to-one brings one for each column of its target's key. */
  readonly columns: readonly Column[];
  /** Orders the rows of another program's table whose keys are null, or read the same. */
  readonly tieBreak?: Column | undefined;
  /** What a write knows such a row by, or a row of a table without a key: SQLite's rowid, or PostgreSQL's ctid. */
  readonly locator?: Column | undefined;
  /** Whether the key only numbers the rows on each read, and the `locator` changes with each update. */
  readonly moves?: boolean | undefined;
  /** How a key that create leaves out is made. */
  readonly generated?: "uuid" | "increment" | undefined;
}

export interface Unique {
  readonly fields: readonly StoredField[];
  readonly columns: readonly Column[];
  readonly ignoreCase: boolean;
}

export interface Index {
  readonly name?: string | undefined;
  readonly columns: readonly Column[];
}

// Relations

export type Relation = Reference | Link;

/** Columns of one table that hold the key of a row in another: many-to-one, or one-to-one. */
export interface Reference {
  readonly kind: "reference";
  readonly from: StoredType | EmbeddedType;
  readonly to: StoredType;
  /** One for each column of `to.key`. A value field may share one. */
  readonly columns: readonly Column[];
  /** Set on one of the model's `joins`: the columns of `to` that stand in for its key. */
  readonly matches?: readonly Column[] | undefined;
  /** The field on `from`, and the one on `to`. */
  readonly field?: RelationField | undefined;
  readonly inverse?: RelationField | undefined;
  readonly oneToOne: boolean;
  readonly onDelete: "CASCADE" | "RESTRICT" | "SET_NULL" | "NO_ACTION";
  /** Whether deleting the row that holds the reference also deletes the row that it points at. */
  readonly deletesTarget?: boolean | undefined;
  /** Whether the table has a foreign key for it. */
  readonly constrained: boolean;
}

/** A table of pairs of keys: many-to-many. */
export interface Link {
  readonly kind: "link";
  readonly table: string;
  readonly sides: readonly [LinkSide, LinkSide];
  /** The stored type whose rows are the links, where they have data of their own. */
  readonly through?: StoredType | undefined;
  /** Whether deleting a row also deletes the rows linked to it, for each side. */
  readonly cascades?: readonly [boolean, boolean] | undefined;
}

export interface LinkSide {
  readonly type: StoredType;
  /** The link table's columns that hold this type's key. */
  readonly columns: readonly Column[];
  readonly field?: RelationField | undefined;
}

/** A relation as one of its fields sees it. */
export type End =
  /** This row holds the reference. */
  | { readonly kind: "holds"; readonly target: StoredType; readonly relation: Reference }
  /** The target's rows hold it. */
  | { readonly kind: "held"; readonly target: StoredType; readonly relation: Reference }
  | {
      readonly kind: "linked";
      readonly target: StoredType;
      readonly relation: Link;
      readonly near: LinkSide;
      readonly far: LinkSide;
    };

// Rules

export type Action = "READ" | "CREATE" | "UPDATE" | "DELETE";

export interface Rule {
  readonly role: string;
  readonly actions: readonly Action[];
  /** A filter of the API. It is checked once the API exists. */
  readonly where?: ConstValueNode | undefined;
}

export interface Check {
  readonly name: string;
  /** An SQL expression over the table's columns. */
  readonly sql: string;
  readonly message?: string | undefined;
  readonly validate: boolean;
  readonly place?: Location | undefined;
}

export interface NoOverlap {
  readonly start: ValueField;
  readonly end: ValueField;
  readonly per: readonly Column[];
  /** A filter of the API. */
  readonly where?: ConstValueNode | undefined;
}

/**
 * `revisions` is an ordinary to-many. Its type has the value fields `at`, `by`, `action` (`CREATE`, `UPDATE`,
 * `DELETE` or `RESTORE`) and `data` (embedded), a hidden rising key, and a reference with no constraint.
 */
export interface History {
  readonly type: StoredType;
  readonly reference: Reference;
}

/** `@accounts`: the type whose rows sign up and log in. */
export interface Accounts {
  readonly type: StoredType;
  readonly key: ValueField;
  readonly email: ValueField;
  readonly roles?: ValueField | undefined;
  /** Hidden. It holds the random id under which the row's credentials are kept, once it has any. */
  readonly link: ValueField;
  readonly signUp: boolean;
  readonly requireVerified: boolean;
}
