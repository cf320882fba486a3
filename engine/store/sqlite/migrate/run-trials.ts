import type { Connection } from "../driver/connection.ts";
import type { PossibleLoss } from "../../migrate/losses.ts";
import { loss, type Obstacle } from "../../migrate/obstacles.ts";
import { culpritsOf, verdict, type RowCheck } from "../../migrate/row-checks.ts";

export function runChecks(connection: Connection, checks: readonly RowCheck[]): Obstacle[] {
  return checks.flatMap((trial) => verdict(trial, connection.rows(culpritsOf(trial))));
}

export function countLosses(connection: Connection, losses: readonly PossibleLoss[]): Obstacle[] {
  return losses.flatMap(({ count, cause, fix }) => {
    const lost = connection.value(count) as number;
    return lost > 0 ? [loss(cause(lost), fix)] : [];
  });
}
