import type { Session } from "../session.ts";
import type { PossibleLoss } from "./losses.ts";
import { loss, type Obstacle } from "./obstacles.ts";
import { culpritsOf, verdict, type RowCheck } from "./row-checks.ts";

export async function runChecks(session: Session, checks: readonly RowCheck[]): Promise<Obstacle[]> {
  const found: Obstacle[] = [];
  for (const check of checks) found.push(...verdict(check, await session.rows(culpritsOf(check))));
  return found;
}

export async function countLosses(session: Session, losses: readonly PossibleLoss[]): Promise<Obstacle[]> {
  const found: Obstacle[] = [];
  for (const { count, cause, fix } of losses) {
    const lost = Number(await session.value(count));
    if (lost > 0) found.push(loss(cause(lost), fix));
  }
  return found;
}
