import { annotationsOf, isMarked, mark, take } from "../../annotation.ts";
import {
  keyFieldsOf,
  membersOf,
  objectsOf,
  shapeOf,
  typeNameOf,
  typeNode,
  type Declarations,
  type TypeDeclaration,
} from "../../declarations.ts";
import type { Report } from "../../report.ts";
import { dropFieldsOfGeneratedTypes } from "../generated-types.ts";

const RESOLVERS = ["function", "http", "predictions", "sql"];
const GENERATED = /^(Model|Searchable)\w+|^(Create|Update|Delete)\w+Input$/;

/** A field that a Lambda function or an endpoint answered is a hook's. */
export function rewriteResolvers({ types, roots }: Declarations, report: Report): void {
  for (const type of types.values()) {
    dropFieldsOfGeneratedTypes(type, "Amplify", (name) => !types.has(name) && GENERATED.test(name), report);
    for (const field of type.fields) {
      const [first] = take(field, ...RESOLVERS);
      if (first)
        report.warn(
          first.place,
          `\`@${first.name}\` has no effect here. Answer \`${type.name}.${field.name}\` with a hook.`,
        );
      if ((first || field.arguments.length > 0) && type.kind === "object" && !roots.has(type))
        mark(field, "resolver", field.place);
    }
  }
  for (const [root, kind] of roots) {
    if (kind !== "subscription") continue;
    report.warn(
      root.place,
      `The fields of \`${root.name}\` are left out. Each stored type has \`created…\`, \`updated…\` and \`deleted…\`, which take a filter.`,
    );
    roots.delete(root);
    types.delete(root.name);
  }
}

/** A type without `@model` is kept inside the rows that hold it, even if it has an `id`. */
export function rewriteOtherTypes(declarations: Declarations, isWhole: boolean, report: Report): void {
  const { types } = declarations;
  const objects = objectsOf(declarations);
  const isModel = (type: TypeDeclaration | undefined): boolean =>
    type !== undefined && isMarked(type, "model");
  const holdsModels = (type: TypeDeclaration): boolean =>
    type.fields.some((field) => shapeOf(field.type).list && isModel(types.get(typeNameOf(field))));

  const holders = new Set(objects.filter(isModel));
  for (const holder of holders) {
    for (const field of holder.fields.filter((each) => !isMarked(each, "resolver"))) {
      const target = types.get(typeNameOf(field));
      const isAbstract = target?.kind === "union" || target?.kind === "interface";
      if (isWhole && isAbstract && !membersOf(declarations, target).every(isModel)) {
        field.type = typeNode("JSON", { required: shapeOf(field.type).required });
        report.warn(
          field.place,
          `\`${holder.name}.${field.name}\` is \`JSON\` here, since not every \`${target.name}\` is a \`@model\`.`,
        );
      }
      if (target?.kind !== "object" || holders.has(target)) continue;
      holders.add(target);
      const isGuarded = [target, ...target.fields].some((part) => isMarked(part, "auth"));
      if (!holdsModels(target) && (isWhole || (isGuarded && keyFieldsOf(target).length === 0))) embed(target);
    }
  }
}

/** An embedded type has no rules of its own, so each of its fields takes them. */
function embed(type: TypeDeclaration): void {
  mark(type, "embedded", type.place);
  const rules = take(type, "auth");
  for (const field of type.fields)
    if (annotationsOf(field, "auth").length === 0) field.annotations.push(...rules);
}
