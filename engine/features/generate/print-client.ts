import {
  getNamedType,
  isCompositeType,
  isIntrospectionType,
  OperationTypeNode,
  type GraphQLSchema,
} from "graphql";
import type { Api } from "../../api/api.ts";
import { CLIENT_LOGIN_SOURCE } from "./client-login-source.ts";
import { CLIENT_SOURCE } from "./client-source.ts";
import { CLIENT_TYPES_SOURCE } from "./client-types-source.ts";
import { fieldsOf } from "./print-types.ts";

const LOGIN_ROLES: Record<string, string> = { refreshLogin: "refresh", logOut: "logOut" };

/** The typed client: code that is the same for every schema, and what it must know of this one at run time. */
export function printClient(schema: GraphQLSchema, mutations?: Api["roots"]["mutation"]): string {
  const roots = Object.values(OperationTypeNode).map(
    (kind) => `${kind}: "${schema.getRootType(kind)?.name ?? ""}"`,
  );
  const types = Object.values(schema.getTypeMap())
    .filter(isCompositeType)
    .filter((type) => !isIntrospectionType(type))
    .map((type) => {
      const fields = fieldsOf(type)
        .filter((field) => field.args.length > 0 || isCompositeType(getNamedType(field.type)))
        .map(({ name, type: result, args }) => {
          const argumentTypes = args.map((argument) => `${argument.name}: "${String(argument.type)}"`);
          return `    ${name}: ["${getNamedType(result).name}"${args.length > 0 ? `, { ${argumentTypes.join(", ")} }` : ""}],\n`;
        });
      return fields.length > 0 ? `  ${type.name}: {\n${fields.join("")}  },\n` : "";
    });
  const abstracts = Object.values(schema.getTypeMap()).filter((type) => "resolveType" in type);

  return `${CLIENT_TYPES_SOURCE}${CLIENT_SOURCE}${CLIENT_LOGIN_SOURCE}
const ROOTS = { ${roots.join(", ")} } as const;

const ABSTRACT: readonly string[] = [${abstracts.map(({ name }) => `"${name}"`).join(", ")}];

/** The mutations of \`@accounts\`, with what each does to a login. */
const ACCOUNT_FIELDS: Record<string, "logIn" | "refresh" | "logOut" | "other"> = {${accountFields(schema, mutations).join("")}};

/** For each field that has a selection or arguments: its type, and the types of those. */
const FIELDS: Record<string, Record<string, [string, Record<string, string>?]>> = {
${types.join("")}};
`;
}

/** By their names in this API, which a prefix or a field of the schema's own may have changed. */
function accountFields(schema: GraphQLSchema, mutations: Api["roots"]["mutation"] = new Map()): string[] {
  return [...mutations].flatMap(([name, root]) => {
    const field = schema.getMutationType()?.getFields()[name];
    if (root.kind !== "account" || !field) return [];
    const startsLogin = field.args.some((argument) => argument.name === "cookie");
    return ` ${name}: "${LOGIN_ROLES[root.name] ?? (startsLogin ? "logIn" : "other")}",`;
  });
}
