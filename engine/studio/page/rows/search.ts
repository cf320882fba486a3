import type { Row } from "../api/client.ts";
import { companionName, isText, type RowType } from "../api/model.ts";

/** The full-text index where the type has one. Otherwise each word must be in some text field, or be the key. */
export function searchOf(type: RowType, text: string): { search?: string; filters: Row[] } {
  const words = text.split(/\s+/).filter(Boolean);
  if (words.length === 0) return { filters: [] };
  if (type.operations.page?.args.search) return { search: text, filters: [] };

  const testsOf = (word: string): Row[] =>
    type.fields.flatMap((field): Row[] => {
      if (!field.filterable || field.kind !== "scalar") return [];
      if (field.type === "ID") return [{ [field.name]: { eq: word } }];
      if (isText(field)) return [{ [field.name]: { contains: word, ignoreCase: true } }];
      const wholeKey = type.key.includes(field) && ["integer", "bigint"].includes(field.storage);
      return wholeKey && /^\d{1,9}$/.test(word) ? [{ [field.name]: { eq: Number(word) } }] : [];
    });
  return { filters: words.map((word) => ({ [companionName(type, "or")]: testsOf(word) })) };
}
