import { decodeText } from "../../schema/decode-text.ts";
import { badInput } from "../base/engine-error.ts";

/** The rows or the response in a JSON file. */
export function readData(path: string): unknown {
  try {
    return JSON.parse(decodeText(process.getBuiltinModule("node:fs").readFileSync(path)));
  } catch (error) {
    throw badInput(`${path} could not be read as JSON. ${(error as Error).message}`);
  }
}
