import { requestOf } from "./call.ts";
import type { RootField } from "./model.ts";
import type { Session } from "./session.ts";

/** Runs one mutation, or throws a `Refusal`. */
export async function write(session: Session, root: RootField, args: Record<string, unknown>): Promise<void> {
  await session.client.demand("graphql", requestOf("mutation", { root, args, selection: ["__typename"] }));
  session.noteWrite();
}
