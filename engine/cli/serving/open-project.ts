import { openProject, type ProjectFlags } from "../open-project.ts";

export async function openQuietly(
  schema: string,
  flags: Omit<ProjectFlags, "db"> & { db?: string | Uint8Array },
) {
  return { runtime: await openProject(schema, { ...flags, load: undefined } as ProjectFlags), warnings: [] };
}

export function isDatabaseFile(path: string): boolean {
  return /\.(sqlite3?|db)$/i.test(path);
}
