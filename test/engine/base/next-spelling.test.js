import { test } from "uvu";
import * as assert from "uvu/assert";
import { nextSpelling } from "../../../engine/base/next-spelling.ts";
import { spelledOtherwise } from "../../../engine/base/spelled-otherwise.ts";
import { foldCase } from "../../../schema/scalars/canonical.ts";
import { forManySeeds } from "../execute/property/chance.js";

const LETTERS = [..."sSßẞſkKKiIıİσςΣﬆt1яЯ𐐀𐐨"];
const inOrder = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));

test("it gives the next spelling of a text, and marks one that it is given", () => {
  const next = (after) => nextSpelling("aя", after, { nocase: false, prefix: false });
  assert.equal(["", "Aа", "Az", "Aяz", "aЯ", "b"].map(next), ["AЯ", "Aя", "AЯ", "aЯ", "aЯ\u0001", null]);
});

test("a walk through sorted texts meets every one that matches", () =>
  forManySeeds(300, async ({ pick, upTo, oneIn }) => {
    const word = (most) => pick(LETTERS) + upTo(most, () => pick(LETTERS)).join("");
    const order = { nocase: oneIn(2), prefix: oneIn(2) };
    const indexed = (text) =>
      order.nocase ? text.replace(/[A-Z]/g, (letter) => letter.toLowerCase()) : text;
    const texts = [...new Set(upTo(200, () => indexed(word(2))))].sort(inOrder);
    const wanted = word(1);
    const matches = (text) =>
      order.prefix ? foldCase(text).startsWith(foldCase(wanted)) : foldCase(text) === foldCase(wanted);

    const met = [];
    for (let bound; (bound = nextSpelling(wanted, met.at(-1) ?? "", order)) !== null;) {
      assert.is(inOrder(bound, met.at(-1) ?? ""), 1);
      const found = texts.find((text) => inOrder(text, bound) >= 0);
      if (!found) break;
      met.push(found);
    }
    const isMarked = (text) => nextSpelling(wanted, text, order) === `${text}\u0001`;
    assert.equal(met.filter(isMarked), texts.filter(matches), wanted);
  }));

test("many texts that walk together find exactly those that are there in another spelling", () =>
  forManySeeds(60, async ({ pick, upTo }) => {
    const indexed = (text) => text.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
    const words = upTo(150, () => upTo(4, () => pick(LETTERS)).join(""));
    const entries = [...new Map(words.map((word) => [indexed(word), word]))].sort(([a], [b]) =>
      inOrder(a, b),
    );
    const texts = entries.map(([, text]) => text);
    const seek = (bound) => entries.find(([place]) => inOrder(place, indexed(bound)) >= 0)?.[1] ?? null;

    const doubtful = await spelledOtherwise(texts, (bounds) => bounds.map(seek));
    const folded = texts.map(foldCase);
    assert.equal(
      texts.filter((text) => doubtful.has(text)),
      texts.filter((_, at) => folded.indexOf(folded[at]) !== folded.lastIndexOf(folded[at])),
    );
  }));

test.run();
