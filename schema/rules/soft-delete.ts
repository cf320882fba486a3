import { labelOf, storedFieldsOf, type Compilation } from "../compilation.ts";
import type { RelationField, StoredType } from "../model.ts";

/** What a soft delete does, a restore can undo. */
export function softDelete({ model, report }: Compilation): void {
  function checkCascade(from: StoredType, into: StoredType, field: RelationField | undefined): void {
    if (!from.deletedAt || into.deletedAt) return;
    report.error(
      (field ?? into).place,
      `Deleting a row of \`${from.name}\` cascades into \`${into.name}\`, whose rows a restore could not bring back. Mark \`${into.name}\` \`@softDelete\`, or drop the cascade.`,
    );
  }

  for (const relation of model.relations) {
    if (relation.kind === "link") {
      const [a, b] = relation.sides;
      if (relation.cascades?.[0]) checkCascade(a.type, b.type, a.field);
      if (relation.cascades?.[1]) checkCascade(b.type, a.type, b.field);
    } else if (relation.from.kind === "stored") {
      if (relation.onDelete === "CASCADE")
        checkCascade(relation.to, relation.from, relation.field ?? relation.inverse);
      if (relation.deletesTarget) checkCascade(relation.from, relation.to, relation.field);
    }
  }

  for (const type of model.types.values()) {
    for (const field of storedFieldsOf(type)) {
      if (field.managed !== "deletedAt" && field.managed !== "deletedBy") continue;
      if (!type.deletedAt && field.managed === "deletedBy")
        report.error(
          field.place,
          `\`@deletedBy\` needs a row that stays. Mark \`${type.name}\` \`@softDelete\`.`,
        );
      if (field.required)
        report.error(field.place, `\`${labelOf(field)}\` is null while the row is live. Remove its \`!\`.`);
      if (field.managed === "deletedAt" && (field.kind !== "value" || field.column.storage !== "datetime"))
        report.error(
          field.place,
          `\`@softDelete\` keeps a \`DateTime\` in \`${labelOf(field)}\`. Give it that type, or rename it.`,
        );
    }
  }
}
