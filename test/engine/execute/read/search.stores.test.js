import { test } from "uvu";
import * as assert from "uvu/assert";
import { withEngine } from "../../../support/engine.js";

const NOTES = "type Note { id: Int!  text: String @search @index }";
const notes = (texts) => ({ rows: { Note: texts.map((text, id) => ({ id, text })) } });

/** Each case is a text, searches that find it alone, and searches that find nothing. */
function finds(cases) {
  return withEngine(NOTES, notes(cases.map(([text]) => text)), async (api) => {
    const find = (search) =>
      api.one("query ($search: String) { readNote(search: $search) { text } }", { search });
    for (const [text, hits, misses = []] of cases) {
      for (const search of [text, ...hits]) assert.equal(await find(search), [{ text }], search);
      for (const search of misses) assert.equal(await find(search), [], search);
    }
  });
}

test("case and accents count for nothing, in any script", () =>
  finds([
    ["Καλημέρα ΚΟΣΜΟΣ", ["καλημερα", "κόσμος", "ΚΟΣ"]],
    ["Пётр", ["петр", "ПЁТ"]],
    ["Wrocław Tromsø Đồng", ["wroclaw", "TROMSO", "dong"], ["claw"]],
    ["Straße GROẞ", ["strasse", "STRASS", "gross"]],
    ["İzmir ılık", ["izmir", "ILIK"]],
    ["Œuvre Ærø", ["oeuvre", "aero"]],
    ["كِتَابٌ أحمد", ["كتاب", "احمد", "کتاب"]],
    ["שָׁלוֹם", ["שלום"]],
    ["ＷＩＤＥ ﬁsh hy\u00adphen", ["wide", "fish", "hyphen"]],
    ["हिन्दी किताब", ["किता"], ["ताब", "कताब"]],
    ["한국어를", ["한국"], ["하"]],
    ["tea🍵time ❤️love", ["time", "love"]],
  ]));

test("in a script with no spaces, a word is found anywhere, whole and in order", () =>
  finds([
    ["他在上海大学读书", ["上海", "大学读书", "书", "他", "海 读"], ["海上", "上海读书"]],
    ["天天向下，向天", ["天天向"], ["下向", "向天天"]],
    ["新しいiPhoneをガイドする", ["iphone", "ｶﾞｲﾄﾞ", "iPhoneを"], ["カイト"]],
    ["ฉันชอบกินข้าวผัดน้ำ", ["ข้าว", "น้ำ"], ["ขาว"]],
    ["𠮷野家", ["𠮷", "野家"]],
  ]));

test("a row's rank, and so its cursor, is the same whatever other rows hold", () =>
  withEngine(NOTES, notes(["owl and others", "owl owl", "an owl"]), async (api) => {
    const edges = async () =>
      (await api.one(`{ pageNote(search: "owl", first: 3) { edges { cursor node { id } } } }`)).edges;
    const before = await edges();
    assert.equal(
      before.map(({ cursor }) => JSON.parse(atob(cursor)).slice(1)),
      [
        [-833333333, 1],
        [-714285714, 2],
        [-689655172, 0],
      ],
    );
    await api.data(
      `mutation { createNote(inputs: [{ text: "wren" }, { text: "one more owl at the end" }]) { id } }`,
    );
    assert.equal(await edges(), before);
  }));

test("a transaction finds what it has written", () =>
  withEngine(NOTES, notes(["old"]), ({ engine }) =>
    engine.transaction(async (within) => {
      await within.execute(`mutation { updateNote(input: { id: 0, text: "Nouvelle année" }) { id } }`);
      const { data } = await within.execute(
        `{ now: readNote(search: "annee") { id } then: readNote(search: "old") { id } }`,
      );
      assert.equal(JSON.stringify(data), '{"now":[{"id":0}],"then":[]}');
    }),
  ));

test("an indexed field is tested in any case as any other is", () =>
  withEngine(NOTES, notes(["Straße", "STRASSE", "strand", "Ёж", "ёжик", null]), async (api) => {
    const having = (test, ids) => api.ids(`readNote(input: { text: { ${test}, ignoreCase: true } })`, ids);
    await having(`eq: "strasse"`, [0, 1]);
    await having(`startsWith: "STRAS"`, [0, 1]);
    await having(`startsWith: "ЁЖ", ne: "ёж"`, [4]);
    await api.ids(`readNote(input: { not: { text: { startsWith: "s", ignoreCase: true } } })`, [3, 4, 5]);
  }));

test.run();
