import { Kind, type ConstDirectiveNode } from "graphql";
import { annotationOf, nameNode, textOf } from "./annotation.ts";
import type { Declaration, Declarations, FieldDeclaration, TypeDeclaration } from "./declarations.ts";
import { didYouMean } from "./did-you-mean.ts";
import type { Draft } from "./draft.ts";
import type { Place } from "./fault.ts";
import type { Composite, Field, Model, Named, Scalar, StoredField } from "./model.ts";
import type { Report } from "./report.ts";
import { builtInScalar } from "./scalars/built-in.ts";

/** What becomes of an object type, an interface or a union. `answered` types come from hooks alone. */
export type Role = "stored" | "embedded" | "abstract" | "answered";

/** What the passes that build the model share. */
export class Compilation {
  readonly declarations: Declarations;
  readonly roles: ReadonlyMap<TypeDeclaration, Role>;
  readonly report: Report;
  readonly model: Draft<Model> = {
    types: new Map(),
    embedded: new Map(),
    abstracts: new Map(),
    enums: new Map(),
    scalars: new Map(),
    relations: [],
    queries: [],
    mutations: [],
    definitions: [],
    guarded: false,
    sources: [],
    joins: [],
    spellings: { scalars: new Map() },
  };
  /** Where each field of the model was declared. */
  readonly sources = new Map<Field, FieldDeclaration>();

  constructor(declarations: Declarations, roles: ReadonlyMap<TypeDeclaration, Role>, report: Report) {
    this.declarations = declarations;
    this.model.spellings = declarations.spellings;
    this.roles = roles;
    this.report = report;
  }

  declarationOf(type: Composite): TypeDeclaration {
    return this.declarations.types.get(type.name)!;
  }

  sourceOf(field: Field): FieldDeclaration {
    return this.sources.get(field)!;
  }

  composite(name: string): Composite | undefined {
    const { types, embedded, abstracts } = this.model;
    return types.get(name) ?? embedded.get(name) ?? abstracts.get(name);
  }

  composites(): Composite[] {
    const { types, embedded, abstracts } = this.model;
    return [...types.values(), ...embedded.values(), ...abstracts.values()];
  }

  /** The scalar that the schema means by a name. It joins the model's scalars. */
  scalar(name: string): Scalar | undefined {
    const { types, aliases } = this.declarations;
    if (types.has(name) && types.get(name)!.kind !== "scalar") return undefined;
    const scalar = builtInScalar(aliases.get(name) ?? name) ?? this.model.scalars.get(name);
    if (scalar && scalar.name !== name) this.declarations.spellings.scalars.set(name, scalar);
    return scalar && this.use(scalar);
  }

  use(scalar: Scalar): Scalar {
    // Where the schema gives a built-in's name to a type, the API finds the scalar another.
    if ((this.declarations.types.get(scalar.name)?.kind ?? "scalar") === "scalar")
      this.model.scalars.set(scalar.name, scalar);
    return scalar;
  }

  /** What every part of the model takes from its declaration. */
  named(declaration: Declaration): Named {
    const { name, description, place } = declaration;
    const oldName = textOf(annotationOf(declaration, "rename"), "oldName");
    return { name, description, place, oldName, directives: this.carried(declaration) };
  }

  /** `@deprecated`, and the uses of the schema's own directives. */
  carried({ annotations }: Declaration): ConstDirectiveNode[] {
    return annotations
      .filter(({ name }) => name === "deprecated" || this.declarations.directives.has(name))
      .map((annotation) => ({
        kind: Kind.DIRECTIVE,
        name: nameNode(annotation.name),
        arguments: [...annotation.arguments].map(([name, value]) => ({
          kind: Kind.ARGUMENT,
          name: nameNode(name),
          value,
        })),
      }));
  }

  /** The stored field that a directive names. Where there is none, that is reported. */
  storedField(type: Composite, name: string, place: Place | undefined): StoredField | undefined {
    const field = type.fields.get(name);
    if (field?.kind === "resolved") {
      this.report.error(
        place,
        `\`${type.name}.${name}\` is answered by a ${field.matches ? "filter" : "hook"}. Name a stored field.`,
      );
      return undefined;
    }
    // A field that was declared and is not there has a fault of its own.
    if (!field && !this.declarationOf(type).fields.some((declared) => declared.name === name)) {
      this.report.error(
        place,
        `\`${type.name}\` has no field \`${name}\`.${didYouMean(name, type.fields.keys())}`,
      );
    }
    return field;
  }
}

export function storedFieldsOf(type: Composite): StoredField[] {
  return [...type.fields.values()].filter((field) => field.kind !== "resolved");
}

/** `Type.field`, for messages and for ordering. */
export function labelOf(field: StoredField): string {
  return `${field.owner.name}.${field.name}`;
}
