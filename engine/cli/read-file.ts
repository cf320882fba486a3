import { readFileSync } from "node:fs";
import { decodeText } from "../../schema/decode-text.ts";
import { appFile } from "../base/app-archive.ts";
import { unreadableFile } from "../base/unreadable-file.ts";

/** A text file, however it was saved. */
export function readText(path: string): string {
  try {
    return decodeText(appFile(path) ?? readFileSync(path));
  } catch (error) {
    throw unreadableFile(path, error, "Name a file in it");
  }
}
