import { Source } from "graphql";
import { transform, type Transform } from "sucrase";
import { SchemaError } from "../../../../schema/fault.ts";

/** JavaScript or TypeScript as JavaScript, with every statement still on its own line. */
export function transpile(text: string, name: string, transforms: Transform[] = ["typescript"]): string {
  const body = text.replace(/^\uFEFF/, "").replace(/\r\n?/g, "\n");
  try {
    return transform(body, { transforms, disableESTransforms: true }).code;
  } catch (error) {
    const { message, pos } = error as Error & { pos?: number };
    const place = { source: new Source(body, name), start: pos ?? 0 };
    throw new SchemaError([
      { severity: "error", message: `${message.replace(/ \(\d+:\d+\)$/, "")}.`, place },
    ]);
  }
}

/** Whether it imports anything but types. */
export function hasImports(text: string, name: string): boolean {
  const requires = (transforms: Transform[]): number =>
    transpile(text, name, transforms).split("require(").length;
  return /\b(import|from)\b/.test(text) && requires(["typescript", "imports"]) > requires(["typescript"]);
}
