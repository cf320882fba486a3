import { fieldNamed, type Field, type RowType, type Shape } from "../api/model.ts";

export type Quantifier = "some" | "every" | "none";

/** One field on the way from a table's type to what a condition tests. */
export interface Step {
  readonly owner: Shape;
  readonly field: Field;
  /** What a relation or an embedded field leads to. For an interface or a union, one of its members. */
  readonly inner: Shape | undefined;
  readonly quantifier: Quantifier;
}

/** A step as an address holds it: `posts`, `posts:none`, or `subject/Post` for one member of a union. */
export function stepText(field: Field, member?: Shape, quantifier: Quantifier = "some"): string {
  const abstract = field.kind === "relation" && field.abstract;
  return field.name + (abstract ? `/${member!.name}` : "") + (quantifier === "some" ? "" : `:${quantifier}`);
}

/** Undefined where the path names a field that the caller cannot filter by, as an old bookmark may. */
export function stepsOf(type: RowType, path: readonly string[]): Step[] | undefined {
  const steps: Step[] = [];
  let owner: Shape | undefined = type;
  for (const text of path) {
    const [, name, member, quantifier = "some"] = /^(\w+)(?:\/(\w+))?(?::(every|none))?$/.exec(text) ?? [];
    const field: Field | undefined = owner && fieldNamed(owner, name);
    if (!owner || !field?.filterable) return undefined;
    const inner: Shape | undefined = innerShapes(field).find((shape) => !member || shape.name === member);
    if (member && !inner) return undefined;
    steps.push({ owner, field, inner, quantifier: quantifier as Quantifier });
    owner = inner;
  }
  return steps;
}

/** The steps that can be taken from a type, each with its words. */
export function nextSteps(shape: Shape): { readonly text: string; readonly label: string }[] {
  return shape.fields
    .filter(({ filterable }) => filterable)
    .flatMap((field) =>
      field.kind === "relation" && field.abstract
        ? field.targets.map((member) => ({
            text: stepText(field, member),
            label: `${field.name} (${member.name})`,
          }))
        : [{ text: field.name, label: field.name }],
    );
}

function innerShapes(field: Field): readonly Shape[] {
  if (field.kind === "relation") return field.targets;
  return field.kind === "embedded" ? [field.shape] : [];
}
