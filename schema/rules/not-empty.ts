import type { Compilation } from "../compilation.ts";

/** The schema declares something, and no type is without members. An empty stored type has its added key. */
export function notEmpty({ declarations, model, report }: Compilation): void {
  const { types, roots } = declarations;
  if (model.types.size === 0 && [...roots.keys()].every(({ fields }) => fields.length === 0)) {
    const [source] = model.sources;
    report.error(
      source && { source, start: 0 },
      "The schema has no stored type. Declare one, such as `type Note { text: String }`.",
    );
  }

  for (const type of types.values()) {
    const { kind, name, place, fields, values, members } = type;
    if (kind === "scalar" || roots.has(type)) continue;
    const embedded = [...(model.embedded.get(name)?.fields.values() ?? [])];
    if (fields.length + values.length + members.length === 0) {
      const part = kind === "enum" ? "value" : kind === "union" ? "member" : "field";
      report.error(place, `\`${name}\` is empty. Give it a ${part}, or remove it.`);
    } else if (
      embedded.length > 0 &&
      embedded.every((field) => field.kind !== "resolved" && !field.visible.result)
    ) {
      report.error(
        place,
        `No field of \`${name}\` is in results. Show one, and hide the field that holds the object instead.`,
      );
    }
  }
}
