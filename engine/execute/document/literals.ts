import {
  getNullableType,
  isScalarType,
  Kind,
  TypeInfo,
  visit,
  visitWithTypeInfo,
  type DocumentNode,
  type GraphQLSchema,
  type IntValueNode,
  type StringValueNode,
  type VariableDefinitionNode,
  type VariableNode,
} from "graphql";

// A client that writes values into its text sends `getPost(id: 7)`, then `getPost(id: 8)`. Both are run as one
// document with a variable in that place, which is parsed, validated and planned once.

const MAX_TEXT = 4096;
const MAX_LITERALS = 32;
/** These read a variable just as they read a literal. */
const PLAIN_SCALARS = ["Int", "Float", "String", "ID"];

/** A whole number that a double holds, or a string without escapes, where a value may stand. */
const LITERAL = /([:,[] *)(?:(0|[1-9]\d{0,14})|"([ !#-[\]-\ud7ff]+)")(?![\w."])/g;
/** What stands for a digit and for a character. Outside strings and comments, a document can have neither. */
const [DIGIT, CHARACTER] = ["\u0000", "\u0001"];

export interface Literals {
  /** The text with each literal blanked. Its length stays, so errors keep their lines and columns. */
  readonly shape: string;
  readonly starts: readonly number[];
  /** The values, by the names of the variables that take their places. */
  readonly values: Readonly<Record<string, unknown>>;
}

/** Finds what look like literals, without parsing. `withVariables` checks that they are. */
export function literalsIn(text: string): Literals | undefined {
  if (text.length > MAX_TEXT || text.includes(DIGIT) || text.includes(CHARACTER)) return undefined;
  const starts: number[] = [];
  const values: Record<string, unknown> = {};
  const shape = text.replace(LITERAL, (_, before: string, digits = "", characters: string, at: number) => {
    values[nameAt(starts.push(at + before.length) - 1)] = digits ? Number(digits) : characters;
    return before + (digits ? DIGIT.repeat(digits.length) : `"${CHARACTER.repeat(characters.length)}"`);
  });
  return starts.length > 0 && starts.length <= MAX_LITERALS ? { shape, starts, values } : undefined;
}

/** The document of one query, with a variable for each of the literals. Undefined unless each can have one. */
export function withVariables(
  schema: GraphQLSchema,
  document: DocumentNode,
  { starts }: Literals,
): DocumentNode | undefined {
  const operations = document.definitions.filter((node) => node.kind === Kind.OPERATION_DEFINITION);
  if (operations.length !== 1 || operations[0]!.operation !== "query") return undefined;

  const info = new TypeInfo(schema);
  const added: VariableDefinitionNode[] = [];
  function replace({ loc }: IntValueNode | StringValueNode): VariableNode | undefined {
    const [index, type] = [starts.indexOf(loc!.start), getNullableType(info.getInputType())];
    if (index === -1 || !isScalarType(type) || !PLAIN_SCALARS.includes(type.name)) return undefined;
    const variable: VariableNode = {
      kind: Kind.VARIABLE,
      name: { kind: Kind.NAME, value: nameAt(index) },
      loc: loc!,
    };
    const named = { kind: Kind.NAMED_TYPE, name: { kind: Kind.NAME, value: type.name } } as const;
    added.push({ kind: Kind.VARIABLE_DEFINITION, variable, type: { kind: Kind.NON_NULL_TYPE, type: named } });
    return variable;
  }
  const changed = visit(
    document,
    visitWithTypeInfo(info, {
      VariableDefinition: () => false,
      IntValue: { leave: replace },
      StringValue: { leave: replace },
    }),
  );
  if (added.length !== starts.length) return undefined;
  return visit(changed, {
    OperationDefinition: (node) => ({
      ...node,
      variableDefinitions: [...(node.variableDefinitions ?? []), ...added],
    }),
  });
}

function nameAt(index: number): string {
  return `_literal${index}`;
}
