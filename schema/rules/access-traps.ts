import { Kind, print, type ConstValueNode } from "graphql";
import { labelOf, storedFieldsOf, type Compilation } from "../compilation.ts";
import type { Rule, StoredField } from "../model.ts";
import { quotedName } from "../passes/sql-expression.ts";
import { listed } from "../report.ts";
import { claimNamed, rulesOf } from "../rule-claims.ts";

/** Rules that are valid, but do not do what they seem to. */
export function accessTraps({ model, report }: Compilation): void {
  for (const { role, where } of rulesOf(model)) {
    if (!where) continue;
    const needed = claimsIn(where, true);
    // Whoever has a role has a token, and with it a `sub`.
    const lacking = [...claimsIn(where, false)].filter(
      (claim) => !needed.has(claim) && (claim !== "sub" || role === "anyone"),
    );
    if (lacking.length === 0) continue;
    const names = listed(
      lacking.map((claim) => `$auth.${claim}`),
      "or",
    );
    report.warn(
      where.loc,
      `For a caller without ${names}, this rule matches no row, even by another branch of its \`or\`. Write each branch as an \`@allow\` of its own.`,
    );
  }

  for (const type of model.types.values()) {
    const fields = storedFieldsOf(type).filter((field) => field.kind === "value");
    for (const { field: relation, columns } of type.references) {
      for (const value of fields.filter(({ column }) => relation && columns.includes(column))) {
        const [open, guarded] = isWider(value, relation!) ? [value, relation!] : [relation!, value];
        if (open.visible.result && isWider(open, guarded))
          report.warn(
            open.place,
            `\`${labelOf(open)}\` shows the same key as \`${labelOf(guarded)}\`, which not all of its readers may read. Give it the same rules.`,
          );
      }
    }
    for (const field of fields) {
      const sql = field.column.computed?.sql;
      if (sql === undefined || !field.visible.result) continue;
      const sources = fields.filter(
        (source) =>
          source !== field && sql.includes(quotedName(source.column.name)) && isWider(field, source),
      );
      if (sources.length > 0)
        report.warn(
          field.place,
          `\`${labelOf(field)}\` is computed from ${listed(sources.map(labelOf))}, which not all of its readers may read. Give it the same \`@allow\`.`,
        );
    }
  }
}

/** The claims in a filter, or with `inEveryBranch` only those without which no branch of an `or` could hold. */
function claimsIn(node: ConstValueNode, inEveryBranch: boolean): Set<string> {
  const union = (parts: Set<string>[]): Set<string> => new Set(parts.flatMap((part) => [...part]));
  if (node.kind === Kind.LIST) return union(node.values.map((value) => claimsIn(value, inEveryBranch)));
  if (node.kind !== Kind.OBJECT)
    return new Set(node.kind === Kind.STRING ? [claimNamed(node.value) ?? []].flat() : []);
  return union(
    node.fields.map(({ name, value }) => {
      if (name.value !== "or" || value.kind !== Kind.LIST || !inEveryBranch)
        return claimsIn(value, inEveryBranch && name.value !== "not");
      const branches = value.values.map((branch) => claimsIn(branch, true));
      return new Set([...union(branches)].filter((claim) => branches.every((branch) => branch.has(claim))));
    }),
  );
}

/** Whether someone may read a field who may not read its source. */
function isWider(field: StoredField, source: StoredField): boolean {
  if (source.rules.length === 0) return false;
  const reads = ({ actions }: Rule): boolean => actions.includes("READ");
  const own = field.rules.length > 0 || field.owner.kind !== "stored" ? field.rules : field.owner.rules;
  const covers = (rule: Rule, { role, where }: Rule): boolean =>
    (rule.role === role || rule.role === "anyone" || (rule.role === "user" && role !== "anyone")) &&
    (!rule.where || (where !== undefined && print(where) === print(rule.where)));
  return (
    own.length === 0 ||
    !own.filter(reads).every((reader) => source.rules.filter(reads).some((rule) => covers(rule, reader)))
  );
}
