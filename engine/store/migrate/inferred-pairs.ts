import type { Model } from "../../../schema/model.ts";
import { sql } from "../../sql/sql.ts";
import type { Session } from "../session.ts";
import type { Diff } from "./diff.ts";
import type { NewRows } from "./new-rows.ts";
import { counted, type Obstacle } from "./obstacles.ts";
import type { RelationRecord } from "./record.ts";

const SHAPES: Record<RelationRecord["kind"], string> = {
  "one-to-one": "one-to-one",
  "many-to-one": "one-to-many",
  link: "many-to-many",
  through: "many-to-many",
};

/**
 * A new field that is paired with a one-sided one takes over its links. Adding `Post.editor` beside `User.likes` would
 * turn likes into editors. Where that changes the relation's shape, the schema has to say that it is meant.
 */
export async function findInferredPairs(
  session: Session,
  model: Model,
  diff: Diff,
  rows: NewRows,
): Promise<Obstacle[]> {
  const obstacles: Obstacle[] = [];
  for (const [{ kind, sides }, pairs] of diff.relations) {
    const at = sides.findIndex(({ field }, index) => field && !pairs.sides[index]!.field);
    const [added, kept] = [sides[at], sides[1 - at]];
    const field = added && model.types.get(added.type)!.fields.get(added.field!.name);
    if (field?.kind !== "relation" || !field.pairedByInference || !kept?.field) continue;

    // A side without a field may have many partners, so only a new to-one changes the shape.
    const [from, to] = [SHAPES[pairs.relation.kind], SHAPES[kind]];
    if (field.list || from === to) continue;
    const links = Number(await session.value(sql`select count(*) from ${rows.pairs(pairs)} as pairs`));
    if (links === 0) continue;
    obstacles.push({
      kind: "violation",
      cause: `${added!.type}.${field.name} is new, and would be taken for the other side of ${kept.type}.${kept.field.name}, whose ${counted(links, "link")} would change from ${from} to ${to}.`,
      fix: `If it is that, give it @relation(inverse: "${kept.field.name}"). If not, give it @relation(name: "${field.name}").`,
    });
  }
  return obstacles;
}
