import { Kind, valueFromASTUntyped, type ConstValueNode, type Location, type NameNode } from "graphql";

/** One use of a directive, whether it was written as one, written in a description, or made by a dialect. */
export interface Annotation {
  name: string;
  readonly arguments: Map<string, ConstValueNode>;
  readonly place: Location | undefined;
  readonly inDescription?: boolean;
  /** Whether it is a use of the schema's own directive, although a built-in one has that name. Look-ups skip it. */
  isNamesake?: boolean;
  /** The word after the name, as in `@scalar Email`. */
  word?: string | undefined;
}

export interface Annotated {
  annotations: Annotation[];
}

export type Literal = string | number | boolean | readonly Literal[] | { readonly [name: string]: Literal };

export function annotationOf(part: Annotated, name: string): Annotation | undefined {
  return part.annotations.find((annotation) => annotation.name === name && !annotation.isNamesake);
}

export function annotationsOf(part: Annotated, ...names: string[]): Annotation[] {
  return part.annotations.filter(({ name, isNamesake }) => names.includes(name) && !isNamesake);
}

export function isMarked(part: Annotated, ...names: string[]): boolean {
  return part.annotations.some(({ name, isNamesake }) => names.includes(name) && !isNamesake);
}

export function valueOf(annotation: Annotation | undefined, argument: string): unknown {
  const node = annotation?.arguments.get(argument);
  return node && valueFromASTUntyped(node);
}

export function textOf(annotation: Annotation | undefined, argument: string): string | undefined {
  const value = valueOf(annotation, argument);
  return typeof value === "string" ? value : undefined;
}

export function flagOf(annotation: Annotation | undefined, argument: string): boolean | undefined {
  const value = valueOf(annotation, argument);
  return typeof value === "boolean" ? value : undefined;
}

/** As anywhere in GraphQL, one item stands for a list of one. */
export function itemsOf(annotation: Annotation | undefined, argument: string): readonly ConstValueNode[] {
  const node = annotation?.arguments.get(argument);
  return node === undefined ? [] : node.kind === Kind.LIST ? node.values : [node];
}

export function textsOf(annotation: Annotation | undefined, argument: string): string[] {
  return itemsOf(annotation, argument).map((item) => String(valueFromASTUntyped(item)));
}

export function placeOf(annotation: Annotation, argument: string): Location | undefined {
  return annotation.arguments.get(argument)?.loc ?? annotation.place;
}

/** Adds arguments to the part's use of a directive, and that use itself if there is none. */
export function mark(
  part: Annotated,
  name: string,
  place: Location | undefined,
  values: Record<string, Literal | undefined> = {},
): Annotation {
  const annotation = annotationOf(part, name) ?? markAgain(part, name, place);
  setArguments(annotation, values);
  return annotation;
}

/** Adds one more use of a repeatable directive. */
export function markAgain(
  part: Annotated,
  name: string,
  place: Location | undefined,
  values: Record<string, Literal | undefined> = {},
): Annotation {
  const annotation: Annotation = { name, arguments: new Map(), place };
  setArguments(annotation, values);
  part.annotations.push(annotation);
  return annotation;
}

/** Removes the part's uses of these directives, and gives them. */
export function take(part: Annotated, ...names: string[]): Annotation[] {
  const taken = annotationsOf(part, ...names);
  if (taken.length > 0) part.annotations = part.annotations.filter((each) => !taken.includes(each));
  return taken;
}

export function nameNode(value: string): NameNode {
  return { kind: Kind.NAME, value };
}

function setArguments(annotation: Annotation, values: Record<string, Literal | undefined>): void {
  for (const [name, value] of Object.entries(values))
    if (value !== undefined) annotation.arguments.set(name, literalNode(value));
}

function literalNode(value: Literal): ConstValueNode {
  if (typeof value === "string") return { kind: Kind.STRING, value };
  if (typeof value === "boolean") return { kind: Kind.BOOLEAN, value };
  if (typeof value === "number")
    return { kind: Number.isInteger(value) ? Kind.INT : Kind.FLOAT, value: String(value) };
  if (Array.isArray(value)) return { kind: Kind.LIST, values: value.map(literalNode) };
  const fields = Object.entries(value).map(
    ([name, entry]) =>
      ({ kind: Kind.OBJECT_FIELD, name: nameNode(name), value: literalNode(entry) }) as const,
  );
  return { kind: Kind.OBJECT, fields };
}
