import { annotationOf, isMarked, textOf } from "../annotation.ts";
import { labelOf, storedFieldsOf, type Compilation } from "../compilation.ts";
import { databaseNameOf, type FieldDeclaration } from "../declarations.ts";
import { draft } from "../draft.ts";
import type {
  Column,
  EmbeddedType,
  Reference,
  RelationField,
  Storage,
  StoredField,
  StoredType,
} from "../model.ts";
import { builtInScalars } from "../scalars/built-in.ts";
import { isWhole } from "../scalars/storages.ts";
import { NameSpace } from "./name-space.ts";
import type { Side } from "./pair-fields.ts";

/** A reference that is yet to get its columns. */
export interface Wanted {
  readonly from: StoredType;
  readonly to: StoredType;
  readonly field?: RelationField | undefined;
  readonly inverse?: RelationField | undefined;
  /** The column's name, where no field gives one. */
  readonly column?: string | undefined;
  /** The columns of the value fields that hold the key, where the schema names them. */
  readonly columns?: readonly Column[] | undefined;
  readonly onDelete?: string | undefined;
}

/** The columns that a field has in its own type's table. */
export function columnsOf(field: StoredField): readonly Column[] {
  if (field.kind === "value") return [field.column];
  return field.ends.flatMap((end) => (end.kind === "holds" ? end.relation.columns : []));
}

/** Columns that hold a key: one called `name`, or one called `name_part` for each of its parts. */
export function copyOfKey(key: readonly Column[], table: string, name: string, required: boolean): Column[] {
  return key.map(({ name: part, storage, form, format }) => ({
    table,
    name: key.length > 1 ? `${name}_${part}` : name,
    storage,
    ...(form && { form }),
    required,
    ...(format !== undefined && { format }),
  }));
}

/** Gives references their columns. A key may hold a to-one, so each key is laid out when it is first needed. */
export class References {
  readonly #compilation: Compilation;
  readonly #waiting = new Map<RelationField, Wanted>();
  readonly #keys = new Map<StoredType, "started" | "done">();
  readonly #tables = new Map<StoredType, { names: NameSpace; shared: Map<string, Column> }>();

  constructor(compilation: Compilation) {
    this.#compilation = compilation;
  }

  addAll(wanted: readonly Wanted[]): void {
    const isInKey = ({ from, field }: Wanted): boolean =>
      field?.target.kind === "stored" && from.key.fields.includes(field);
    for (const each of wanted) if (isInKey(each)) this.#waiting.set(each.field!, each);
    for (const name of [...this.#compilation.model.types.keys()].sort())
      this.keyOf(this.#compilation.model.types.get(name)!);
    for (const each of wanted) if (!isInKey(each)) this.add(each);
  }

  keyOf(type: StoredType): readonly Column[] {
    const state = this.#keys.get(type);
    if (state === "started") {
      this.#compilation.report.error(
        type.place,
        `The key of \`${type.name}\` holds itself, through its to-one fields. Give one type in the cycle a key of its own.`,
      );
    }
    if (state) return type.key.columns;

    this.#keys.set(type, "started");
    for (const field of type.key.fields) {
      const wanted = field.kind === "relation" && this.#waiting.get(field);
      if (wanted) this.add(wanted);
    }
    draft(type.key).columns = [...new Set(type.key.fields.flatMap(columnsOf))];
    this.#keys.set(type, "done");
    return type.key.columns;
  }

  add(wanted: Wanted): Reference {
    const { from, to, field, inverse } = wanted;
    const [source, inverseSource] = [field, inverse].map(
      (each) => each && this.#compilation.sources.get(each),
    );
    const columns = this.#columnsFor(wanted);
    const required = field?.required || columns.some((column) => column.required);
    const stated = actionOf(source);
    const implied = inverseSource?.layout.deletesTargets ? "CASCADE" : required ? "RESTRICT" : "SET_NULL";
    const isWholeKey = from.key.fields.length === 1 && from.key.fields[0] === field;

    const relation: Reference = {
      kind: "reference",
      from,
      to,
      columns,
      field,
      inverse,
      oneToOne: inverse ? !inverse.list : isWholeKey || source?.layout.oneToOne === true,
      onDelete: (stated ?? wanted.onDelete ?? implied) as Reference["onDelete"],
      // A one-to-one's `@onDelete` may be on the side that has no column.
      deletesTarget: source?.layout.deletesTargets || actionOf(inverseSource) === "CASCADE" || undefined,
      constrained: true,
    };
    this.#compilation.model.relations.push(relation);
    draft(from).references.push(relation);
    draft(to).referrers.push(relation);
    if (field) draft(field).ends.push({ kind: "holds", target: to, relation });
    if (inverse) draft(inverse).ends.push({ kind: "held", target: from, relation });
    return relation;
  }

  /** A to-one inside JSON is a key that no table constrains. */
  addEmbedded(from: EmbeddedType, field: RelationField, to: StoredType): void {
    const key = this.keyOf(to);
    const columns = copyOfKey(key, "", field.name, false).map((column, index) => ({
      ...column,
      path: key.length > 1 ? [field.name, index] : [field.name],
    }));
    const relation: Reference = {
      kind: "reference",
      from,
      to,
      columns,
      field,
      oneToOne: false,
      onDelete: "NO_ACTION",
      constrained: false,
    };
    draft(field).ends.push({ kind: "holds", target: to, relation });
  }

  /** A name for a column that the schema does not name itself. */
  claim(type: StoredType, name: string): string {
    return this.#tableOf(type).names.claim(name);
  }

  #columnsFor({ from, to, field, column, columns: stated }: Wanted): Column[] {
    if (stated) return stated.map((own, at) => this.#share(from, own, this.keyOf(to)[at]!, field?.required));
    const name = column ?? this.#columnName(field!);
    const isAbstract = field !== undefined && field.target.kind !== "stored";
    const required = !isAbstract && field?.required === true;
    const columns = copyOfKey(this.keyOf(to), from.table, isAbstract ? `${name}_${to.name}` : name, required);
    if (isAbstract || columns.length !== 1)
      return columns.map((each) => ({ ...each, name: this.claim(from, each.name) }));

    const { shared } = this.#tableOf(from);
    const own = shared.get(name.toLowerCase()) ?? columns[0]!;
    shared.set(name.toLowerCase(), own);
    if (required) draft(own).required = true;
    if (own.storage !== columns[0]!.storage) this.#retype(from, own, columns[0]!.storage);
    return [own];
  }

  #share(type: StoredType, own: Column, key: Column, required = false): Column {
    if (required) draft(own).required = true;
    if (own.storage !== key.storage) this.#retype(type, own, key.storage);
    return own;
  }

  /**
   * Schemas in the wild keep a number key in a `String` field, or a text key in an `Int`. A foreign key needs one
   * kind on both sides, so the field becomes a `BigInt` or an `ID`: each takes both spellings, and returns text.
   */
  #retype(type: StoredType, column: Column, storage: Storage): void {
    const field = storedFieldsOf(type).find((each) => each.kind === "value" && each.column === column);
    if (field?.kind !== "value" || field.type.kind !== "scalar") return;
    const toNumber = column.storage === "text" && isWhole(storage);
    if (!toNumber && !(isWhole(column.storage) && storage === "text")) return;
    const scalar = this.#compilation.use(toNumber ? builtInScalars.BigInt : builtInScalars.ID);
    draft(field).type = scalar;
    draft(column).storage = scalar.storage;
    if (type.key.fields.includes(field)) draft(type.key).generated = undefined;
  }

  #columnName(field: RelationField): string {
    return databaseNameOf(this.#compilation.sourceOf(field));
  }

  #tableOf(type: StoredType): { names: NameSpace; shared: Map<string, Column> } {
    let table = this.#tables.get(type);
    if (!table) {
      const fields = storedFieldsOf(type);
      const values = fields.flatMap((field) => (field.kind === "value" ? [field.column] : []));
      table = {
        names: new NameSpace(
          fields.map((field) => (field.kind === "value" ? field.column.name : this.#columnName(field))),
        ),
        shared: new Map(values.map((column) => [column.name.toLowerCase(), column])),
      };
      this.#tables.set(type, table);
    }
    return table;
  }
}

function actionOf(field: FieldDeclaration | undefined): string | undefined {
  return field && textOf(annotationOf(field, "onDelete"), "action");
}

/** Whether the first of two sides is the one whose table holds the reference, or that names the link table. */
export function comesFirst(a: Side, b: Side, compilation: Compilation): boolean {
  const claims = ({ field, owner }: Side): boolean[] => {
    const source = compilation.sourceOf(field);
    if (field.list) return [false, isMarked(source, "db")];
    return [
      true,
      owner.key.fields.includes(field),
      source.layout.holder === "owner",
      source.layout.holder !== "target",
      isMarked(source, "db", "createdBy", "updatedBy", "deletedBy"),
      // One table has to see all the candidates of a to-one, to keep it to one.
      field.target.kind !== "stored",
      field.required,
      actionOf(source) === "RESTRICT",
    ];
  };
  const [mine, theirs] = [claims(a), claims(b)];
  const decisive = mine.findIndex((claim, index) => claim !== theirs[index]);
  return decisive >= 0 ? mine[decisive]! : labelOf(a.field) < labelOf(b.field);
}
