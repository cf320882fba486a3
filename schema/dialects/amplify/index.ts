import { Kind } from "graphql";
import { isMarked, type Annotation } from "../../annotation.ts";
import { objectsOf, type Declarations } from "../../declarations.ts";
import type { SchemaDialect } from "../dialect.ts";
import { keepUnpairedApart } from "../one-sided.ts";
import { aliasScalars, storeNestedListsAsJson, usesUndeclared } from "../own-scalars.ts";
import { isAmplifyAuth, rewriteAuth } from "./auth.ts";
import { rewriteConnections } from "./connections.ts";
import { shutGuardedJson } from "./guarded-json.ts";
import { markIndexes, readKeys } from "./keys.ts";
import { rewriteModel } from "./model.ts";
import { rewriteOtherTypes, rewriteResolvers } from "./other-types.ts";

const SCALARS = {
  AWSDateTime: "DateTime",
  AWSDate: "LocalDate",
  AWSTime: "Time",
  AWSTimestamp: "Int",
  AWSJSON: "JSON",
  AWSEmail: "Email",
  AWSURL: "URL",
  AWSPhone: "String",
  AWSIPAddress: "IP",
};
/** Arguments that only Amplify gives to directives of ours. */
const ON_OUR_DIRECTIVES: Readonly<Record<string, readonly string[]>> = {
  model: ["queries", "mutations", "subscriptions", "timestamps"],
  index: ["sortKeyFields", "queryField"],
};
/** Arguments that tell its directives from sGraph's. */
const ON_SHARED_DIRECTIVES = ["fields", "indexName", "references", "sortKeyFields"];

export const amplify: SchemaDialect = {
  directives: {},
  rewrite(declarations, report) {
    const models = objectsOf(declarations).filter((type) => isMarked(type, "model"));
    const annotations = [...declarations.types.values()].flatMap((type) =>
      [type, ...type.fields].flatMap((part) => part.annotations),
    );
    const isFirstVersion = annotations.some(({ name }) => name === "connection" || name === "key");
    if (declarations.chosen === "amplify-auth") {
      rewriteOtherTypes(declarations, false, report);
      return rewriteAuth(declarations, models, isFirstVersion, report);
    }
    // Without these the schema also loads as a plain one, and must keep the API and the tables that it has as that.
    const isWhole =
      declarations.chosen === "amplify" ||
      usesUndeclared(declarations, Object.keys(SCALARS)) ||
      declarations.types.get("AMPLIFY")?.kind === "input" ||
      annotations.some((each) => hasArgument(each, ON_OUR_DIRECTIVES[each.name]));
    const own = annotations.find((each) => isAmplifyAuth(each) || isOwn(each, declarations));
    if (!isWhole && (models.length === 0 || !own)) return;
    if (!isWhole)
      report.warn(
        own!.place,
        "For the fields that Amplify adds, such as `createdAt`, pass `--dialect amplify`.",
      );
    // The same file may already have a database, from a version that did not enforce its rules.
    const auth = annotations.find(isAmplifyAuth);
    if (!isWhole && auth)
      report.warn(
        auth.place,
        "`@auth` is read as Amplify's and enforced. Rows that were stored while it left them unprotected may have no owner: set one as the admin role.",
      );

    aliasScalars(declarations, SCALARS);
    const keys = new Map(models.map((type) => [type, readKeys(type, isWhole, report)]));
    for (const type of models) rewriteModel(type, isWhole, report);
    rewriteResolvers(declarations, report);
    shutGuardedJson(declarations, report, () => {
      rewriteOtherTypes(declarations, isWhole, report);
      storeNestedListsAsJson(declarations, report);
    });
    rewriteConnections(keys, isWhole, report);
    keepUnpairedApart(declarations, "ambiguous");
    rewriteAuth(declarations, models, isFirstVersion, report);
    for (const [type, own] of keys) markIndexes(type, own, report);
  },
};

function isOwn(annotation: Annotation, { directives }: Declarations): boolean {
  const { name, arguments: given } = annotation;
  if (directives.has(name)) return false;
  // Federation's `@key` has its fields in one text.
  if (name === "key") return given.get("fields")?.kind === Kind.LIST;
  if (["hasMany", "hasOne", "belongsTo", "primaryKey"].includes(name))
    return hasArgument(annotation, ON_SHARED_DIRECTIVES);
  if (name === "function" || name === "http") return given.has(name === "http" ? "url" : "name");
  return name === "connection" || name === "manyToMany";
}

function hasArgument(annotation: Annotation, names: readonly string[] | undefined): boolean {
  return Array.isArray(names) && names.some((name: string) => annotation.arguments.has(name));
}
