import { labelOf, storedFieldsOf, type Compilation } from "../compilation.ts";

/** An interface or a union that a relation points at stands for stored types, and for nothing else. */
export function abstractTargets(compilation: Compilation): void {
  const { model, report } = compilation;
  const embedded = [...model.embedded.values()];
  for (const field of [...model.types.values()].flatMap(storedFieldsOf)) {
    if (field.kind !== "relation" || field.target.kind === "stored") continue;
    const { target } = field;
    const listed = compilation.declarationOf(target).members.map(({ name }) => name.value);
    const stranger = embedded.find((type) => listed.includes(type.name) || type.interfaces.includes(target));

    if (stranger)
      report.error(
        field.place,
        `\`${labelOf(field)}\` points at \`${target.name}\`, whose \`${stranger.name}\` is embedded. Give \`${stranger.name}\` a key, and no \`@embedded\`.`,
      );
    else if (target.kind === "interface" && target.members.length === 0)
      report.error(
        field.place,
        `\`${labelOf(field)}\` points at \`${target.name}\`, which no stored type implements. Add one that does.`,
      );
  }
}
