import { capitalized } from "../../schema/first-letter.ts";
import type { End, Model, Named, RelationField, StoredType } from "../../schema/model.ts";
import { builtInScalars } from "../../schema/scalars/built-in.ts";
import { claimName } from "./claim-name.ts";
import { storedFields } from "./members.ts";

const FIXED = [
  "Node",
  "PageInfo",
  "OrderDirection",
  "GroupValue",
  "GroupPeriod",
  "DeletedRows",
  "File",
  "Upload",
] as const;

/** Those of `@accounts`. They give way to all other names. */
const ACCOUNT_TYPES = [
  "Login",
  "SignUpInput",
  "ProviderSignUpInput",
  "ProviderLogin",
  "LinkedProvider",
  "Passkey",
] as const;

/** `*` stands for the name of a type. */
const FOR_VALUES = { filter: "Read*Input", listFilter: "Read*ListInput" };
const FOR_EMBEDDED = { filter: "Read*Input", order: "Order*Input", input: "*Input" };
const FOR_ROWS = {
  filter: "Read*Input",
  order: "Order*Input",
  aggregate: "*Aggregate",
  aggregateFilter: "*AggregateInput",
  aggregateOrder: "Order*AggregateInput",
  sum: "*Sum",
  avg: "*Avg",
  min: "*Min",
  max: "*Max",
  sumFilter: "*SumInput",
  avgFilter: "*AvgInput",
  minFilter: "*MinInput",
  maxFilter: "*MaxInput",
  sumOrder: "Order*SumInput",
  avgOrder: "Order*AvgInput",
  minOrder: "Order*MinInput",
  maxOrder: "Order*MaxInput",
};
const FOR_PAGES_AND_GROUPS = {
  connection: "*Connection",
  edge: "*Edge",
  group: "*Group",
  groupKey: "*GroupKey",
  groupBy: "Group*Input",
  groupOrder: "Order*GroupInput",
  groupKeyOrder: "Order*GroupKeyInput",
};
const FOR_STORED = {
  ...FOR_ROWS,
  ...FOR_PAGES_AND_GROUPS,
  create: "Create*Input",
  update: "Update*Input",
  delete: "Delete*Input",
  set: "Set*Input",
  key: "*KeyInput",
  unique: "*UniqueInput",
  uniqueKey: "*UniqueKey",
  change: "*Change",
  connectOrCreate: "ConnectOrCreate*Input",
  nestedCreate: "Create*NestedInput",
  nestedConnectOrCreate: "ConnectOrCreate*NestedInput",
};

export type FixedName = (typeof FIXED | typeof ACCOUNT_TYPES)[number];
export type Role =
  | keyof typeof FOR_VALUES
  | keyof typeof FOR_EMBEDDED
  | keyof typeof FOR_STORED
  | "createWithout"
  | "connectOrCreateWithout";
export type Subject = Named | End;

/**
 * The names of the generated types. All are settled before any is used, so they do not depend on which are
 * needed. The user's own names win, and then those made from the longer type name.
 */
export class Names {
  readonly #fixed = new Map<FixedName, string>();
  readonly #names = new Map<Subject, Partial<Record<Role, string>>>();
  readonly #taken: Set<string>;
  readonly #prefix: string;
  readonly roots: { readonly query: string; readonly mutation: string; readonly subscription: string };

  constructor(model: Model, prefix: string) {
    const own = [model.types, model.embedded, model.abstracts, model.enums, model.scalars].flatMap(
      (parts) => [...parts.values()],
    );
    this.#prefix = prefix;
    this.#taken = new Set([
      ...own.filter((part) => !(part.kind === "scalar" && part.file)).map(({ name }) => name),
      ...model.definitions.map(({ name }) => name.value),
    ]);
    this.roots = {
      query: claimName("Query", this.#taken),
      mutation: claimName("Mutation", this.#taken),
      subscription: claimName("Subscription", this.#taken),
    };

    // The engine's own fields use these even where the schema does not, or gives their names to its types.
    const implied = Object.values(builtInScalars).filter(
      (scalar) => model.scalars.get(scalar.name) !== scalar,
    );
    for (const scalar of implied) this.#names.set(scalar, { input: claimName(scalar.name, this.#taken) });
    for (const name of FIXED) this.#fixed.set(name, claimName(prefix + name, this.#taken));

    for (const type of [...own, ...implied].sort(longerFirst)) {
      if (type.kind === "scalar" || type.kind === "enum") {
        this.#claim(type, FOR_VALUES, this.#names.get(type)?.input ?? type.name);
        continue;
      }
      this.#claim(
        type,
        type.kind === "stored" ? FOR_STORED : type.kind === "embedded" ? FOR_EMBEDDED : FOR_ROWS,
        type.name,
      );
      if (type.kind !== "stored" && type.kind !== "embedded") continue;
      for (const field of storedFields(type))
        if (field.kind === "relation") this.#claimForRelation(type.name, field);
    }
    // These came after the first release, so they give way to all of its names.
    for (const type of [...model.abstracts.values()].sort(longerFirst))
      this.#claim(type, FOR_PAGES_AND_GROUPS, type.name);
    for (const name of ACCOUNT_TYPES) this.#fixed.set(name, claimName(prefix + name, this.#taken));
  }

  fixed(name: FixedName): string {
    return this.#fixed.get(name)!;
  }

  of(subject: Subject, role: Role): string {
    return this.#names.get(subject)![role]!;
  }

  scalar(scalar: Named): string {
    return this.#names.get(scalar)?.input ?? scalar.name;
  }

  #claimForRelation(owner: StoredType["name"], field: RelationField): void {
    const title = capitalized(field.name);
    const nested = { create: "Create*Input", update: "Update*Input" };
    this.#claim(field, nested, owner + title);
    this.#claim(
      field,
      { createWithout: "Create*Input", connectOrCreateWithout: "ConnectOrCreate*Input" },
      `${owner}Without${title}`,
    );
    if (field.list) this.#claim(field, { connection: "*Connection", edge: "*Edge" }, owner + title);
    if (field.target.kind === "stored") return;
    for (const end of field.ends) this.#claim(end, nested, owner + title + end.target.name);
  }

  #claim(subject: Subject, patterns: Partial<Record<Role, string>>, stem: string): void {
    const names = this.#names.get(subject) ?? {};
    for (const [role, pattern] of Object.entries(patterns)) {
      names[role as Role] = claimName(this.#prefix + pattern.replace("*", stem), this.#taken);
    }
    this.#names.set(subject, names);
  }
}

function longerFirst(a: Named, b: Named): number {
  return b.name.length - a.name.length || (a.name < b.name ? -1 : 1);
}
