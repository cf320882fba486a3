import { test } from "uvu";
import * as assert from "uvu/assert";
import { verifyPassword } from "../../../../engine/base/password.ts";
import { importFiles } from "../../../../engine/features/data/import.ts";
import { loadData } from "../../../../engine/features/data/load.ts";
import { store, withEngine } from "../../../support/engine.js";
import { EVERY_KIND, EVERY_KIND_ROWS } from "./every-kind.js";
import { dump, exportText, importTexts, refusalOf, withRuntime } from "./runtime.js";

const LIBRARY = `
  type Author @softDelete { id: ID!  name: String! @unique(ignoreCase: true)  books: [Book!]!  card: Card }
  type Card { id: Int!  author: Author  pin: String @password }
  type Book @check(name: "thick", sql: "pages > 0", message: "It needs pages.") {
    id: Int!  pages: Int @constraint(max: 5000)  author: Author!  tags: [Tag!]!
  }
  type Tag { id: ID!  books: [Book!]! }
  type Loan @noOverlap(start: "start", end: "end", per: ["book"]) { id: Int!  book: Book!  start: LocalDate!  end: LocalDate! }
`;
const ann = { id: "a", name: "Änn" };
const book = { id: 1, author: "a" };

test("every kind of field and relation loads, in any order and from either side", () =>
  withEngine(EVERY_KIND, { rows: EVERY_KIND_ROWS }, async ({ is, ids }) => {
    await ids("readUser", ["ann", "bob"]);
    await is(
      `{ getUser(id: "ann") {
        role nick address { city landlord { id } } avatar { name size } profile { wakes extra }
        follows { id } teams { id } pets { __typename }
        posts { loud version createdAt price views lines { number } revisions { action data { title } } }
      } }`,
      {
        role: "MEMBER",
        nick: "none",
        address: { city: "Oslo", landlord: { id: "bob" } },
        avatar: { name: "a.txt", size: 2 },
        profile: { wakes: "07:30:00", extra: { a: [1, null] } },
        follows: [{ id: "bob" }],
        teams: [{ id: 1 }],
        pets: [{ __typename: "Cat" }, { __typename: "Dog" }],
        posts: [
          {
            loud: "=HELLO",
            version: 3,
            createdAt: "2020-01-01T00:00:00.000Z",
            price: "-1.500",
            views: "9007199254740993",
            lines: [{ number: 2 }],
            revisions: [{ action: "CREATE", data: { title: "=Hello" } }],
          },
        ],
      },
    );
    await is("{ readMembership { id rank user { id } } }", [
      { id: 5, rank: 9, user: { id: "ann" } },
      { id: 6, rank: 1, user: { id: "bob" } },
    ]);
    await is("{ readNote { id about { __typename } line { number } } }", [
      { id: 1, about: { __typename: "User" }, line: null },
      { id: 2, about: { __typename: "Post" }, line: { number: 2 } },
    ]);
  }));

test("an export in any format imports as the same database", async () => {
  const exports = await withRuntime(EVERY_KIND, async (runtime) => {
    await loadData(runtime, EVERY_KIND_ROWS);
    const tables = {};
    for (const type of runtime.model.types.keys())
      tables[`${type}.csv`] = await exportText(runtime, "csv", type);
    return [
      { "all.json": await exportText(runtime) },
      { "all.jsonl": await exportText(runtime, "jsonl") },
      tables,
    ];
  });
  const { User, PostRevision } = JSON.parse(exports[0]["all.json"]);
  assert.equal(
    User.map(({ secret, avatar, nick, deletedAt }) => [secret, avatar, nick, deletedAt]),
    [
      ["hush", { name: "a.txt", contentType: "text/plain", data: "aGk=" }, "none", null],
      [null, null, null, null],
      [null, null, "none", "2022-01-01T00:00:00.000Z"],
    ],
  );
  assert.is(PostRevision.length, 1);

  for (const texts of exports) {
    await withRuntime(EVERY_KIND, async (runtime) => {
      await importTexts(runtime, texts);
      assert.fixture(await exportText(runtime), exports[0]["all.json"]);
    });
  }
});

test("a fault names its type, row and field, and nothing is stored", () =>
  withRuntime(LIBRARY, async (runtime) => {
    const loan = (id, start, end) => ({ id, book: 1, start, end });
    // PostgreSQL's index folds all of Unicode, so there the row itself is known.
    const twins =
      store === "postgres"
        ? 'Author row 2 (id "b"): Another Author already has this name: "änn".'
        : 'Two rows of Author have the same name: "Änn".';
    const cases = [
      [[], 'Data is an object of type names and their rows, such as { "User": [{ "name": "Ann" }] }.'],
      [{ Autor: [] }, "The schema stores no type `Autor`. Did you mean `Author`?"],
      [{ Author: ann }, "Author must be a list of rows."],
      [{ Author: [ann, null] }, "Author row 2: A row is an object of field names and values."],
      [
        { Author: [{ id: "a", nam: "x" }] },
        'Author row 1 (id "a"): Author has no field `nam` to write. Did you mean `name`?',
      ],
      [{ Author: [ann, { id: "b" }] }, 'Author row 2 (id "b"): Author.name is required.'],
      [
        { Author: [ann, { id: "a", name: "B" }] },
        'Author row 2 (id "a"): Another Author already has this id: "a".',
      ],
      [{ Author: [ann, { id: "b", name: "änn" }] }, twins],
      [
        { Book: [{ ...book, pages: "x" }] },
        'Book row 1 (id 1): Book.pages: Expected a 32-bit whole number, but got "x".',
      ],
      [{ Book: [{ ...book, pages: 5001 }] }, "Book row 1 (id 1): Book.pages must be at most 5000."],
      [
        { Author: [ann], Book: [book, { author: "a", pages: 0 }] },
        'Book row 2: Book fails the check "thick": It needs pages.',
      ],
      [{ Book: [{ id: 1 }] }, "Book row 1 (id 1): Book.author is required."],
      [
        { Book: [{ id: 1, author: ["a"] }] },
        "Book row 1 (id 1): Book.author takes the key of one Author, not a list.",
      ],
      [
        { Author: [{ ...ann, deletedAt: "2020-01-01" }], Book: [book] },
        'Book row 1 (id 1): Book.author names Author "a", which is deleted or does not exist.',
      ],
      [
        { Tag: [{ id: "t", books: [9] }] },
        'Tag row 1 (id "t"): Tag.books names Book 9, which does not exist.',
      ],
      [
        { Author: [{ ...ann, books: [9] }] },
        'Author row 1 (id "a"): Author.books names Book 9, which does not exist.',
      ],
      [
        { Book: [book], Author: [ann, { id: "b", name: "B", books: [1] }] },
        'Author row 2 (id "b"): Author.books names Book 1, whose author is Author "a".',
      ],
      [
        {
          Author: [ann],
          Book: [book],
          Loan: [loan(1, "2024-01-01", "2024-01-05"), loan(2, "2024-01-04", "2024-01-09")],
        },
        "Loan row 1 (id 1): This Loan's range from start to end overlaps that of another with the same book.",
      ],
    ];
    for (const [data, message] of cases) assert.is(await refusalOf(loadData(runtime, data)), message);
    assert.equal(Object.values(await dump(runtime)).flat(), []);
  }));

test("a plain password is hashed, and an exported hash is kept", () =>
  withRuntime(LIBRARY, async (runtime) => {
    await loadData(runtime, { Card: [{ pin: "1234" }] });
    const [{ pin }] = (await dump(runtime)).Card;
    assert.ok(await verifyPassword("1234", pin));
    await loadData(runtime, { Card: [{ pin }] });
    assert.is((await dump(runtime)).Card[1].pin, pin);
  }));

test("rows can be added to those that are there, unless only an empty database is to be filled", () =>
  withRuntime(LIBRARY, async (runtime) => {
    await loadData(runtime, { Card: [{ id: 4 }] }, true);
    await loadData(runtime, { Card: [{ id: 5 }] }, true);
    await loadData(runtime, { Author: [{ ...ann, card: 4 }] });
    const { Author, Card } = await dump(runtime);
    assert.equal([Author.map(({ card }) => card), Card.map(({ id }) => id)], [[4], [4]]);
  }));

test("rows far apart in a long file find each other", () =>
  withRuntime("type A { id: Int!  bs: [B!]! }  type B { id: Int!  a: A!  next: B }", async (runtime) => {
    const ids = Array.from({ length: 3000 }, (_, index) => index + 1);
    const lines = ids.map((id) => ({ __typename: "B", id, next: 3001 - id }));
    const text = [...lines, { __typename: "A", bs: ids }].map((row) => `${JSON.stringify(row)}\n`).join("");
    const chunks = text.match(/[^]{1,20000}/g).map((chunk) => Buffer.from(chunk));
    assert.equal(await importFiles(runtime, [{ name: "x.jsonl", open: () => chunks }], {}), {
      B: 3000,
      A: 1,
    });
    assert.equal(
      (await dump(runtime)).B,
      ids.map((id) => ({ id, a: 1, next: 3001 - id })),
    );
  }));

test("observers see each loaded row once, and the rows that they were linked to", () =>
  withRuntime(LIBRARY, async (runtime) => {
    await loadData(runtime, { Author: [ann] });
    const seen = [];
    runtime.observers.add({ committed: ({ changes }) => seen.push(...changes.list()) });
    await loadData(runtime, { Book: [{ author: "a", tags: ["t"] }], Tag: [{ id: "t" }] });
    assert.equal(seen.map(({ type, key, action }) => `${type.name} ${key} ${action}`).sort(), [
      "Author a updated",
      "Book 1 created",
      "Tag t created",
    ]);
  }));

test("a live query follows a load", () =>
  withEngine(LIBRARY, {}, async ({ engine }) => {
    const results = engine.subscribe("subscription { readTag { id } }")[Symbol.asyncIterator]();
    assert.equal((await results.next()).value.data.readTag, []);
    await engine.load({ Tag: [{ id: "t" }] });
    assert.equal((await results.next()).value.data.readTag, [{ id: "t" }]);
    await results.return();
  }));

test.run();
