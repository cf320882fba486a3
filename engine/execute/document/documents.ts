import {
  Kind,
  print,
  typeFromAST,
  valueFromAST,
  type DocumentNode,
  type FragmentDefinitionNode,
  type GraphQLInputType,
  type GraphQLSchema,
  type OperationDefinitionNode,
  type SelectionSetNode,
  type VariableDefinitionNode,
} from "graphql";
import { BoundedCache } from "../../base/bounded-cache.ts";
import { badInput, EngineError } from "../../base/engine-error.ts";
import { Budget, limitExceeded, type Limits } from "../../base/limits.ts";
import { memoize } from "../../base/memoize.ts";
import { InvalidDocument } from "./invalid-document.ts";
import { literalsIn, withVariables, type Literals } from "./literals.ts";
import { parseDocument } from "./parse-document.ts";
import { SeenTexts } from "./seen-texts.ts";
import { validateDocument } from "./validate-document.ts";

/** In characters. A parsed document takes about a hundred times as many bytes. */
const CAPACITY = 200_000;

export interface Variable {
  readonly name: string;
  readonly type: GraphQLInputType;
  readonly defaultValue: unknown;
  readonly node: VariableDefinitionNode;
}

/** One operation of a valid document. */
export interface Operation {
  /** Stands for the operation in the keys of its plans. */
  readonly id: string;
  readonly kind: "query" | "mutation" | "subscription";
  readonly name: string | undefined;
  readonly node: OperationDefinitionNode;
  readonly fragments: ReadonlyMap<string, FragmentDefinitionNode>;
  readonly variables: readonly Variable[];
  /** Roughly the bytes that it keeps alive, or infinite where its plans are not worth keeping. */
  readonly weight: number;
}

const textOf = memoize((document: DocumentNode) => print(document));

/** Parses and validates documents, and keeps those that stay in use. */
export class Documents {
  readonly #schema: GraphQLSchema;
  readonly #limits: Limits;
  readonly #operations = new BoundedCache<readonly Operation[]>(CAPACITY);
  /** By shape, the query that stands for all texts of that shape, or null where none can. */
  readonly #templates = new BoundedCache<Operation | null>(CAPACITY);
  readonly #seenTexts = new SeenTexts();
  readonly #adapt: (document: DocumentNode) => DocumentNode;
  #count = 0;

  constructor(schema: GraphQLSchema, limits: Limits, adapt = (document: DocumentNode) => document) {
    this.#adapt = adapt;
    this.#schema = schema;
    this.#limits = limits;
  }

  operation(document: string | DocumentNode, name?: string | null, budget?: Budget): Operation {
    const text = typeof document === "string" ? document : textOf(document);
    const operations = this.#operations.get(text) ?? this.#admit(text, budget ?? new Budget(this.#limits));
    if (!name && operations.length === 1) return operations[0]!;

    const named = name ? operations.find((operation) => operation.name === name) : undefined;
    if (named) return named;
    throw badInput(
      name
        ? `The document has no operation named "${name}".`
        : "The document has several operations. Choose one with operationName.",
    );
  }

  /** The query that a text is, but for its literals, and their values. There is one from the second use of a shape. */
  template(text: string, budget: Budget): { operation: Operation; values: Literals["values"] } | undefined {
    const literals = this.#operations.get(text) ? undefined : literalsIn(text);
    if (!literals) return undefined;
    const { shape, values } = literals;
    let operation = this.#templates.get(shape);
    if (operation === undefined && this.#seenTexts.again(shape))
      operation = this.#readTemplate(text, literals, budget);
    return operation ? { operation, values } : undefined;
  }

  #readTemplate(text: string, literals: Literals, budget: Budget): Operation | null {
    let operation: Operation | null = null;
    try {
      const document = withVariables(this.#schema, this.#parse(text), literals);
      if (document) operation = this.#read(document, text, budget)[0]!;
    } catch (error) {
      // Reading the text as it stands says what is wrong with it. A spent budget says nothing about its shape.
      if (!(error instanceof InvalidDocument)) throw error;
    }
    return this.#templates.set(literals.shape, operation, text.length);
  }

  #parse(text: string): DocumentNode {
    return this.#adapt(parseDocument(text, this.#limits));
  }

  /**
   * A client that writes its values into the text sends most documents only once. Keeping those would push out the
   * others and swell the heap, so a document is kept from its second use. A subscription uses its own many times.
   */
  #admit(text: string, budget: Budget): readonly Operation[] {
    const operations = this.#read(this.#parse(text), text, budget);
    if (this.#seenTexts.again(text) || operations.some(({ kind }) => kind === "subscription")) {
      return this.#operations.set(text, operations, text.length);
    }
    return operations.map((operation) => ({ ...operation, weight: Infinity }));
  }

  #read(document: DocumentNode, text: string, budget: Budget): Operation[] {
    const fragments = new Map(
      document.definitions.flatMap((node) =>
        node.kind === Kind.FRAGMENT_DEFINITION ? [[node.name.value, node] as const] : [],
      ),
    );
    const nodes = document.definitions.filter((node) => node.kind === Kind.OPERATION_DEFINITION);

    // Counted first, since validation itself is slow on a document that is too large.
    const count = fieldCounter(fragments);
    const written = [...nodes, ...fragments.values()].map(({ selectionSet }) => count(selectionSet));
    if (written.some((fields) => fields > this.#limits.maxFields))
      throw limitExceeded(this.#limits, "maxFields");

    validateDocument(this.#schema, document, budget);

    return nodes.map((node) => {
      if (!this.#schema.getRootType(node.operation)) {
        throw new EngineError("GRAPHQL_VALIDATION_FAILED", `This API has no ${node.operation}s.`);
      }
      const variables = (node.variableDefinitions ?? []).map((definition): Variable => {
        const type = typeFromAST(this.#schema, definition.type) as GraphQLInputType;
        return {
          name: definition.variable.name.value,
          type,
          defaultValue: valueFromAST(definition.defaultValue, type),
          node: definition,
        };
      });
      return {
        id: `${++this.#count}:`,
        kind: node.operation,
        name: node.name?.value,
        node,
        fragments,
        variables,
        weight: text.length * 100,
      };
    });
  }
}

/** Counts fields with fragments expanded, without expanding them. */
function fieldCounter(
  fragments: ReadonlyMap<string, FragmentDefinitionNode>,
): (set: SelectionSetNode | undefined) => number {
  const counts = new Map<SelectionSetNode, number>();
  return function count(set): number {
    if (!set) return 0;
    if (counts.has(set)) return counts.get(set)!;
    // A cycle of fragments ends here, and validation then reports it.
    counts.set(set, 0);
    let total = 0;
    for (const selection of set.selections) {
      if (selection.kind === Kind.FRAGMENT_SPREAD)
        total += count(fragments.get(selection.name.value)?.selectionSet);
      else total += count(selection.selectionSet) + (selection.kind === Kind.FIELD ? 1 : 0);
    }
    counts.set(set, total);
    return total;
  };
}
