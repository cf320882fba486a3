import { SchemaError, type Fault } from "../../../schema/fault.ts";
import { ownTexts } from "../../features/hooks/modules/own-texts.ts";
import { followEdits } from "../../server/follow-edits.ts";
import type { Service } from "../../server/service.ts";
import { isDatabaseFile } from "../open-project.ts";
import { readText } from "../read-file.ts";
import { readSchema } from "../read-schema.ts";
import type { ServeFlags } from "./flags.ts";

/** A text that changes when the schema or the hooks do. A file that cannot be read is one more such change. */
export function projectText(schema: string, { hooks }: ServeFlags): string {
  try {
    const sources = isDatabaseFile(schema) ? [] : readSchema(schema);
    return JSON.stringify([
      sources.map(({ name, body }) => [name, body]),
      hooks && ownTexts(hooks, readText(hooks)),
    ]);
  } catch (error) {
    return String(error);
  }
}

/** `--watch`: reloads the service whenever the project differs from `text`. Gives the function that stops it. */
export function watchProject(
  schema: string,
  flags: ServeFlags,
  text: string,
  service: Service,
  warnings: () => readonly Fault[],
): () => Promise<void> {
  async function reload(): Promise<void> {
    await service.pause();
    try {
      await service.reload();
      service.resume(warnings());
      console.error("Reloaded.");
    } catch (error) {
      const { message } = error as Error;
      const faults = error instanceof SchemaError ? error.faults : [{ severity: "error", message } as const];
      service.resume([...faults, ...warnings()]);
      console.error(`${message}\n\nThe edit was not taken. The last good version is still being served.`);
    }
  }
  return followEdits(() => projectText(schema, flags), text, reload);
}
