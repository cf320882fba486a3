import {
  buildASTSchema,
  buildClientSchema,
  concatAST,
  GraphQLError,
  isTypeDefinitionNode,
  isTypeExtensionNode,
  Kind,
  parse,
  type Source,
  visit,
  type DefinitionNode,
  type DocumentNode,
  type GraphQLSchema,
  type IntrospectionQuery,
} from "graphql";
import { didYouMean } from "../../../schema/did-you-mean.ts";
import { SchemaError, type Fault } from "../../../schema/fault.ts";
import { isObject } from "../../base/is-object.ts";

const BUILT_IN = ["ID", "String", "Int", "Float", "Boolean"];
/** AppSync's schemas use these without declaring them. */
const IMPLIED_SCALAR = /^AWS[A-Z]/;

/**
 * An API from its SDL or from the result of an introspection query. Published schemas often break a rule of the
 * spec, or use directives that only their own server knows, so only what would keep it from answering is refused.
 */
export function readApi(api: readonly Source[] | object): GraphQLSchema {
  try {
    const schema = Array.isArray(api) ? fromSources(api as Source[]) : fromIntrospection(api);
    if (schema.getQueryType()) return schema;
    throw fault("The API has no Query type. For a schema of types alone, use serve or openEngine.");
  } catch (error) {
    if (error instanceof SchemaError) throw error;
    const { source, positions } = error instanceof GraphQLError ? error : ({} as Partial<GraphQLError>);
    throw fault((error as Error).message, source && { source, start: positions?.[0] ?? 0 });
  }
}

function fault(message: string, place?: Fault["place"]): SchemaError {
  return new SchemaError([{ severity: "error", message, place }]);
}

function fromSources(sources: readonly Source[]): GraphQLSchema {
  // trim() takes a byte order mark too.
  const text = sources[0]!.body.trim();
  if (/^\{\s*"/.test(text)) return fromIntrospection(JSON.parse(text) as object);
  const document = concatAST(sources.map((source) => parse(source)));
  return buildASTSchema(completed(document), { assumeValid: true });
}

function fromIntrospection(result: object): GraphQLSchema {
  const data = "data" in result && isObject(result.data) ? result.data : result;
  const __schema = "__schema" in data ? data.__schema : "queryType" in data ? data : undefined;
  if (!__schema) throw fault("The JSON is not the result of an introspection query: it has no __schema.");
  return buildClientSchema({ __schema } as IntrospectionQuery, { assumeValid: true });
}

/** Declares the types that are only extended or implied, and refuses names that stand for nothing. */
function completed(document: DocumentNode): DocumentNode {
  const names = new Set(BUILT_IN);
  for (const node of document.definitions) if (isTypeDefinitionNode(node)) names.add(node.name.value);
  // Servers that merge several files let each of them declare `type Query`.
  const declared = new Set<string>();
  const definitions = document.definitions.map((node) => {
    const isFirst = isTypeExtensionNode(node) && !names.has(node.name.value);
    const title = isTypeDefinitionNode(node) && "fields" in node && `${node.kind} ${node.name.value}`;
    const isRepeat = title && declared.has(title);
    if (title) declared.add(title);
    if (isFirst) names.add(node.name.value);
    if (!isFirst && !isRepeat) return node;
    const kind = node.kind.replace(/Extension|Definition/, isFirst ? "Definition" : "Extension");
    return { ...node, kind } as DefinitionNode;
  });

  const faults: Fault[] = [];
  visit(document, {
    [Kind.NAMED_TYPE]({ name: { value: name }, loc }) {
      if (names.has(name) || name.startsWith("__")) return;
      const message = `The API has no type \`${name}\`.${didYouMean(name, names) || " Declare it."}`;
      if (IMPLIED_SCALAR.test(name)) definitions.push(...parse(`scalar ${name}`).definitions);
      else
        faults.push({ severity: "error", message, place: loc && { source: loc.source, start: loc.start } });
      names.add(name);
    },
  });
  if (faults.length > 0) throw new SchemaError(faults);
  return { ...document, definitions };
}
