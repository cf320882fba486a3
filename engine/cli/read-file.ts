import { readFileSync } from "node:fs";
import { decodeText } from "../../schema/decode-text.ts";
import { appFile } from "../base/app-archive.ts";
import { Failure } from "./command.ts";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file. Check the path",
  EACCES: "permission is denied",
  EISDIR: "it is a folder. Name a file in it",
};

/** A text file, however it was saved. */
export function readText(path: string): string {
  try {
    return decodeText(appFile(path) ?? readFileSync(path));
  } catch (error) {
    const cause = CAUSES[(error as NodeJS.ErrnoException).code ?? ""];
    throw cause ? new Failure(`Cannot read ${path}: ${cause}.`) : error;
  }
}
