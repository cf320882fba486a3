import { wordsOf } from "../../features/seed/words-of.ts";

/** `authorId`, `author_id` and `AUTHOR_ID` all give `authorid`. */
export function plain(name: string): string {
  return name.replace(/[_ ]/g, "").toLowerCase();
}

/** A form that a noun and its plural share: `category` and `Categories` both give `categori`. */
export function noun(name: string): string {
  return plain(name)
    .replace(/people$/, "person")
    .replace(/children$/, "child")
    .replace(/(?<![su])s$/, "")
    .replace(/e$/, "")
    .replace(/y$/, "i");
}

/** The noun of a list's name: `allTodos`, `listTodos` and `todosConnection` all give that of `todo`. */
export function listedNoun(name: string): string {
  const words = wordsOf(name).replace(/^(all|list|get|find|many|fetch|query) /, "");
  return noun(words.replace(/ (connection|list|collection|page|aggregate)$| by .*/, "").replace(/^all /, ""));
}

/** A form that a verb and its participle share: `close` and `isClosed` both give `clos`. */
export function stem(name: string): string {
  return plain(wordsOf(name).replace(/^(is|has) /, ""))
    .replace(/(ed|e)$/, "")
    .replace(/(.)\1$/, "$1");
}

export function wordList(name: string): string[] {
  return wordsOf(name).split(" ");
}
