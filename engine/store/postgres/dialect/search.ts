import type { Operand } from "../../../plan/bindings.ts";
import type { Search } from "../../../sql/dialect.ts";
import { identifier, joined, late, sql, type Sql } from "../../../sql/sql.ts";
import type { UnicodeCollation } from "./text.ts";

// PostgreSQL's own parser keeps "a@b.c" and "1.5" whole, and accents need an extension. So words are cut here.

/** The words of some texts, as the index holds them. A search uses the index only if it spells this the same. */
export function searchVector(texts: readonly Sql[], collation: UnicodeCollation): Sql {
  return sql`array_to_tsvector(string_to_array(${wordsOf(together(texts), collation)}, ' '))`;
}

export function search(
  texts: readonly Sql[],
  words: Operand<readonly string[]>,
  collation: UnicodeCollation,
): Search {
  const wanted = wordsOf(sql`${late((bindings) => words(bindings).join(" "))}::text`, collation);
  const query = sql`(select (replace(nullif(${wanted}, ''), ' ', ':* & ') || ':*')::tsquery)`;

  // As in BM25, each further match counts for less, and a match counts for more in a short text.
  const held = sql`string_to_array(${wordsOf(together(texts), collation)}, ' ')`;
  const matches = sql`count(*) filter (where word ^@ any ((select string_to_array(${wanted}, ' '))::text[]))`;
  return {
    condition: sql`${searchVector(texts, collation)} @@ ${query}`,
    rank: sql`(select -${matches}::float8 / (${matches} + 0.3 + count(*) * 0.05)::float8 from unnest(${held}) as word)`,
  };
}

function together(texts: readonly Sql[]): Sql {
  return sql`(${joined(
    texts.map((text) => sql`coalesce(${text}::text, '')`),
    sql` || ' ' || `,
  )})`;
}

/** Lower-case words with single spaces between them. As in SQLite, only Latin letters lose their accents. */
function wordsOf(text: Sql, collation: UnicodeCollation): Sql {
  const lower = sql`replace(lower(normalize(${text}, nfd) collate ${identifier(collation)}), 'ς', 'σ')`;
  const bare = sql`normalize(regexp_replace(${lower}, '([a-z])[\\u0300-\\u036f]+', '\\1', 'g'), nfc)`;
  const spaced = sql`btrim(regexp_replace(${bare}, '[^[:alnum:]]+', ' ', 'g'))`;
  // The index refuses a word of 2 kB.
  return sql`regexp_replace(${spaced} collate "C", '([^ ]{100})[^ ]+', '\\1', 'g')`;
}
