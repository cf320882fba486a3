/** A file's text without the byte order mark that some editors put at its start. */
export function withoutBom(text: string): string {
  return text.replace(/^\uFEFF/, "");
}
