import { ACCENTS, LONGEST_WORD, PLAIN_LETTERS, UNSPACED, VOWEL_SIGNS } from "../../../base/search-words.ts";
import type { Operand } from "../../../plan/bindings.ts";
import type { Search } from "../../../sql/dialect.ts";
import { identifier, joined, late, literal, sql, type Sql } from "../../../sql/sql.ts";
import type { UnicodeCollation } from "./text.ts";

// PostgreSQL's own parser keeps "a@b.c" and "1.5" whole, and accents need an extension. So words are cut here.

/** The words of some texts, as the index holds them. A search uses the index only if it spells this the same. */
export function searchVector(texts: readonly Sql[], collation: UnicodeCollation): Sql {
  return sql`array_to_tsvector(string_to_array(${indexedWords(texts, collation)}, ' '))`;
}

export function search(
  texts: readonly Sql[],
  terms: Operand<readonly string[]>,
  collation: UnicodeCollation,
): Search {
  const spelled = (spell: (all: readonly string[]) => string): Sql =>
    sql`${late((bindings) => spell(terms(bindings)))}::text`;
  const query = spelled((all) =>
    all.flatMap((term) => term.split(" ").map((word) => `'${word}':*`)).join(" & "),
  );
  const words = sql`' ' || ${indexedWords(texts, collation)}`;

  // The index does not know which words are neighbours.
  const phrases = spelled((all) => all.flatMap((term) => (term.includes(" ") ? [`% ${term}%`] : [])).join());
  const inOrder = sql`(${phrases} = '' or ${words} like all (string_to_array(${phrases}, ',')))`;

  // This is `rankOf`.
  const occurrences = (part: Sql): Sql =>
    sql`(length(words) - length(replace(words, ${part}, ''))) / length(${part})`;
  const wanted = spelled((all) => all.map((term) => ` ${term}`).join());
  const matches = sql`select sum(${occurrences(sql`term`)}) from string_to_table(${wanted}, ',') as term`;
  return {
    condition: sql`${searchVector(texts, collation)} @@ (select ${query}::tsquery) and ${inOrder}`,
    rank: sql`(select -(20000000000 * matches / (20 * matches + 6 + ${occurrences(sql`' '`)}))::float8 from (select ${words} offset 0) as held (words), lateral (${matches}) as found (matches))`,
  };
}

/** The steps of the function of this name in `search-words.ts`. */
function indexedWords(texts: readonly Sql[], collation: UnicodeCollation): Sql {
  const text = sql`(${joined(
    texts.map((each) => sql`coalesce(${each}::text, '')`),
    sql` || ' ' || `,
  )})`;
  const ascii = replaced(sql`lower(${text} collate "C")`, "[^a-z0-9]+", " ");

  const bare = replaced(sql`normalize(${text}, nfkd) collate "C"`, `[${ACCENTS}]`, "");
  const plain = plainLetters(sql`lower(upper(${bare} collate ${identifier(collation)}))`);
  const apart = replaced(sql`normalize(${plain}, nfc)`, `[${UNSPACED}]+`, " \\& ");
  const runs = replaced(apart, `[^[:alnum:]${VOWEL_SIGNS}${UNSPACED}]+`, " ");
  const paired = replaced(sql`${runs} collate "C"`, `[${UNSPACED}]`, "\\& \\&");

  const all = sql`btrim(case when octet_length(${text}) = length(${text}) then ${ascii} else ${paired} end)`;
  return replaced(all, `([^ ]{${LONGEST_WORD}})[^ ]+`, "\\1");
}

function plainLetters(text: Sql): Sql {
  const all = Object.entries(PLAIN_LETTERS);
  const single = all.filter(([, plain]) => plain.length === 1);
  const [from, to] = [0, 1].map((side) => literal(single.map((pair) => pair[side]).join("")));
  return all
    .filter(([, plain]) => plain.length > 1)
    .reduce(
      (inner, [letter, plain]) => sql`replace(${inner}, ${literal(letter)}, ${literal(plain)})`,
      sql`translate(${text}, ${from!}, ${to!})`,
    );
}

function replaced(text: Sql, pattern: string, replacement: string): Sql {
  return sql`regexp_replace(${text}, ${literal(pattern)}, ${literal(replacement)}, 'g')`;
}
