import { badInput } from "./engine-error.ts";

/** The error for a file that the user has named and that cannot be read. One with no usual cause stays as it is. */
export function unreadableFile(path: string, error: unknown, adviceForFolder: string): unknown {
  const causes: Record<string, string> = {
    ENOENT: "there is no such file. Check the path",
    EACCES: "permission is denied",
    EISDIR: `it is a folder. ${adviceForFolder}`,
  };
  const cause = causes[(error as { code?: string }).code ?? ""];
  return cause ? badInput(`Cannot read ${path}: ${cause}.`) : error;
}
