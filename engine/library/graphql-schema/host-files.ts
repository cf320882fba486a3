import type { GraphQLScalarType } from "graphql";

/** Lets the `File` objects that a server such as Yoga makes of uploads through, to be read later. */
export function acceptHostFiles(upload: GraphQLScalarType): void {
  const { parseValue } = upload;
  const accept = (value: unknown): unknown => (isFile(value) ? value : parseValue(value));
  // graphql 17 calls it by the second name.
  Object.assign(upload, { parseValue: accept, coerceInputValue: accept });
}

/** Variables, with each `File` in them read into the value that the engine takes. */
export async function readHostFiles(value: unknown): Promise<unknown> {
  if (typeof value !== "object" || value === null || ArrayBuffer.isView(value)) return value;
  if (Array.isArray(value)) return Promise.all(value.map(readHostFiles));
  if (isFile(value)) {
    const data = new Uint8Array(await value.arrayBuffer());
    return { name: value.name, contentType: value.type || "application/octet-stream", data };
  }
  const entries = Object.entries(value).map(
    async ([name, inner]) => [name, await readHostFiles(inner)] as const,
  );
  return Object.fromEntries(await Promise.all(entries));
}

/** Servers bring classes of their own, so `instanceof` will not do. */
function isFile(value: unknown): value is File {
  return typeof (value as Partial<File> | null)?.arrayBuffer === "function";
}
