import {
  FragmentsOnCompositeTypesRule,
  KnownDirectivesRule,
  KnownFragmentNamesRule,
  KnownTypeNamesRule,
  NoFragmentCyclesRule,
  NoUndefinedVariablesRule,
  NoUnusedFragmentsRule,
  NoUnusedVariablesRule,
  PossibleFragmentSpreadsRule,
  specifiedRules,
  UniqueDirectivesPerLocationRule,
  UniqueFragmentNamesRule,
  UniqueVariableNamesRule,
  VariablesAreInputTypesRule,
  VariablesInAllowedPositionRule,
  type ASTVisitFn,
  type NamedTypeNode,
  type ValidationRule,
} from "graphql";

/** Setting a rule up costs more than running it, so one is left out where the text lacks the syntax that it checks. */
const SYNTAX: readonly (readonly [RegExp, ...ValidationRule[]])[] = [
  [/@/, KnownDirectivesRule, UniqueDirectivesPerLocationRule],
  [
    /\$/,
    UniqueVariableNamesRule,
    NoUndefinedVariablesRule,
    NoUnusedVariablesRule,
    VariablesAreInputTypesRule,
    VariablesInAllowedPositionRule,
  ],
  [
    /\.\.\.|fragment/,
    FragmentsOnCompositeTypesRule,
    KnownFragmentNamesRule,
    NoFragmentCyclesRule,
    NoUnusedFragmentsRule,
    PossibleFragmentSpreadsRule,
    UniqueFragmentNamesRule,
  ],
];

/** graphql-js's own rule lists every type of the schema as it starts, so it is started only for a name that is unknown. */
const knownTypeNames: ValidationRule = (context) => ({
  NamedType(node, ...place) {
    if (context.getSchema().getType(node.name.value)) return;
    (KnownTypeNamesRule(context) as { NamedType: ASTVisitFn<NamedTypeNode> }).NamedType(node, ...place);
  },
});

const RULES = specifiedRules.map((rule) => (rule === KnownTypeNamesRule ? knownTypeNames : rule));

/** The rules that find all that the GraphQL spec's would in this document. */
export function rulesFor(text: string): ValidationRule[] {
  const idle = SYNTAX.flatMap(([syntax, ...rules]) => (syntax.test(text) ? [] : rules));
  return RULES.filter((rule) => !idle.includes(rule));
}
