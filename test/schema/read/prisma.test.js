import { Source } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { describeRelations } from "../../../schema/describe-relations.ts";
import { loadSchema } from "../../../schema/index.ts";
import { plainSchema } from "../../../schema/print-plain.ts";
import { fieldsOf, modelOf, relationsOf } from "../../support/schema.js";

const sourcesOf = (...texts) => texts.map((text, index) => new Source(text, `${index}.prisma`));
const plain = async (...texts) => (await plainSchema(sourcesOf(...texts))).text;
const faultsOf = (text) =>
  loadSchema(sourcesOf(text))
    .then(
      ({ warnings }) => warnings,
      (error) => error.faults ?? assert.unreachable(error.stack),
    )
    .then((faults) =>
      faults.map(({ place, message }) => `${text.slice(0, place.start).split("\n").length}: ${message}`),
    );

const LIBRARY = `datasource db {
  provider = "postgresql"
  url      = env("URL")
}

/// Someone who borrows.
model Reader {
  id       String   @id @default(cuid())
  /// @scalar Email
  /// @zod.string.min(3)
  mail     String   @unique @map("e_mail") @db.VarChar(40)
  pin      String?  /// @writeOnly
  level    Level    @default(NEW)
  shelves  Shelf[]
  loans    Loan[]
  createdAt DateTime @default(now())

  @@map("readers")
}

model Shelf {
  room    Int
  place   Int
  fee     Decimal @default(-1.50) @db.Decimal(4, 2)
  readers Reader[]
  loans   Loan[]

  @@id([room, place])
}

model Loan {
  id       Int    @id @default(autoincrement())
  readerId String
  reader   Reader @relation(fields: [readerId], references: [id], onDelete: Cascade)
  at       Int?
  within   Int?
  shelf    Shelf? @relation(fields: [at, within], references: [place, room])

  @@index([readerId, at(sort: Desc)], map: "by_reader")
}

enum Level {
  NEW @map("new one")
  OLD
}
`;

test("a Prisma schema is printed as the plain schema that it stands for", async () => {
  const text = await plain(LIBRARY);
  assert.fixture(
    text,
    `"Someone who borrows."
type Reader @db(name: "readers") {
  id: String! @default(generate: CUID) @id
  "@zod.string.min(3)"
  mail: String! @scalar(name: "Email") @constraint(maxLength: 40) @unique @db(name: "e_mail")
  pin: String @writeOnly
  level: Level! @default(value: "NEW")
  shelves: [Shelf!]! @relation(name: "ReaderToShelf", columns: ["A", "B"]) @db(name: "_ReaderToShelf")
  loans: [Loan!]! @relation(name: "LoanToReader")
  createdAt: Date! @default(value: "now")
}

type Shelf {
  room: Int! @id
  place: Int! @id
  fee: Decimal! @default(value: "-1.50") @constraint(precision: 4, scale: 2)
  readers: [Reader!]! @relation(name: "ReaderToShelf")
  loans: [Loan!]! @relation(name: "LoanToShelf")
}

type Loan @index(fields: ["readerId", "at"]) {
  id: Int! @id
  readerId: String!
  reader: Reader! @relation(name: "LoanToReader", fields: ["readerId"], references: ["id"]) @onDelete(action: CASCADE)
  at: Int
  within: Int
  shelf: Shelf @relation(name: "LoanToShelf", fields: ["at", "within"], references: ["place", "room"])
}

enum Level {
  NEW @db(name: "new one")
  OLD
}
`,
  );
  const { model } = await loadSchema(sourcesOf(LIBRARY));
  assert.equal(describeRelations(modelOf(text)), describeRelations(model));
  assert.match(relationsOf(text)[1], "column Loan.within + Loan.at, on delete set null");
});

test("however the file was saved or laid out, it means the same", async () => {
  const expected = await plain(LIBRARY);
  const [head, tail] = LIBRARY.split(/(?=model Loan)/);
  for (const texts of [
    [`\uFEFF${LIBRARY.replaceAll("\n", "\r\n")}`],
    [LIBRARY.replaceAll("\n", "\r")],
    [LIBRARY.replaceAll("\n", " \t\n").replaceAll("  ", "\t")],
    [LIBRARY.replaceAll("{\n", "{ // a note\n").replace("model Shelf", "/* model Old {\n} */\nmodel Shelf")],
    [LIBRARY.replaceAll("], ref", ",],\n  // which?\n ref").trimEnd()],
    [head, tail],
  ])
    assert.fixture(await plain(...texts), expected);
  assert.is(await plain("model A { id Int @id }"), "type A {\n  id: Int! @id\n}\n");
});

test("names lose their accents, which the database keeps", async () => {
  const text = await plain(
    "model Élève {\n  id Int @id\n  année_née État @default(prêt)\n}\nenum État {\n  prêt\n}",
  );
  assert.match(text, 'type Eleve @db(name: "Élève")');
  assert.match(text, 'annee_nee: Etat! @default(value: "pret") @db(name: "année_née")');
  assert.match(text, 'pret @db(name: "prêt")');
});

test("composite types, views, ignored parts and a model without an id load", async () => {
  const { model } = await loadSchema(
    sourcesOf(`model Shop {
      code String @unique
      at   Spot?
      old  Int @ignore
      past Past[]
    }
    type Spot { x Float }
    view Takings { day DateTime @unique @db.Date }
    model Past { n Int \n @@ignore }`),
  );
  assert.equal(fieldsOf(model.types.get("Shop")), ["code: String!", "at: Spot"]);
  assert.equal(
    [...model.types.values()].map(({ key, operations }) => [key.fields[0].name, operations.create]),
    [
      ["code", true],
      ["day", false],
    ],
  );
  assert.equal([...model.embedded.keys()], ["Spot"]);
});

test("what has no effect is warned of, and what is wrong is refused, at its line", async () => {
  for (const [line, expected] of [
    ['x Unsupported("point")?', "`x` is left out"],
    ["x Int @default(autoincrement())", "left to the database"],
    ["x String /// @HideField()", "so `x` is in the API"],
    ["x String /// @allow('read', auth() == owner)", "so `x` is unprotected"],
    ["x String /// @deny('read', true)", "so `x` is unprotected"],
    ['@@schema("audit")', "`@@schema` has no effect"],
    ["x Strng", "Did you mean `String`?"],
    ["x Int @uniqe", "Did you mean `unique`?"],
    ["x Int @default(random())", "no default `random()`"],
    ["x String /// @readonly", "Did you mean `@readOnly`?"],
    ['x String @default("open', "Close the text"],
    ["_x Int", "Unexpected `_`"],
    ["x: Int", "does not allow `x`"],
    ['x = "y"', "does not allow `=`"],
  ]) {
    const faults = await faultsOf(`model A {\n  id Int @id\n  ${line}\n}`);
    assert.ok(
      faults.length === 1 && faults[0].startsWith("3: ") && faults[0].includes(expected),
      `${line}: ${faults}`,
    );
  }
});

test("GraphQL in a .prisma file is still Prisma 1's", async () => {
  const { model } = await loadSchema(sourcesOf("type Ship { id: ID! @id }", "enum Flag { RED }"));
  assert.equal([...model.types.keys(), ...model.enums.keys()], ["Ship", "Flag"]);
});

test.run();
