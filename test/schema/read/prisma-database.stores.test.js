import { test } from "uvu";
import * as assert from "uvu/assert";
import { store } from "../../support/engine.js";
import { withStoreDatabase } from "../../support/store-database.js";

const isPostgres = store === "postgres";
const timeIn = (column) =>
  isPostgres ? `to_char("${column}", 'YYYY-MM-DD HH24:MI:SS.MS')` : `cast("${column}" as text)`;
const SCHEMA = `
  model Cook {
    id       String   @id @default(cuid())
    mail     String   @unique @map("e_mail")
    rank     Rank     @default(NEW)
    seen     DateTime @updatedAt
    pies     Pie[]
    fairs    Fair[]
    notes    Note[]
    fans     Cook[]   @relation("Likes")
    idols    Cook[]   @relation("Likes")
    ${isPostgres ? "past Rank[]" : ""}
    @@map("cooks")
  }
  model Pie {
    id     Int    @id @default(autoincrement())
    cookId String
    cook   Cook   @relation(fields: [cookId], references: [id], onDelete: Cascade)
    prizes Prize[]
  }
  model Fair {
    id     Int    @id @default(autoincrement())
    cooks  Cook[]
    prizes Prize[]
  }
  model Prize {
    fairId Int
    pieId  Int
    fair   Fair @relation(fields: [fairId], references: [id])
    pie    Pie  @relation(fields: [pieId], references: [id], onDelete: Cascade)
    @@id([pieId, fairId])
  }
  model Note {
    id   Int    @id @default(autoincrement())
    mail String
    cook Cook   @relation(fields: [mail], references: [mail], onDelete: Cascade)
  }
  enum Rank {
    NEW  @map("just in")
    HEAD @map("NEW")
  }`;

const COUNTED = isPostgres ? "SERIAL PRIMARY KEY" : "INTEGER NOT NULL PRIMARY KEY AUTOINCREMENT";
const cascades = (target) => `NOT NULL REFERENCES ${target} ON DELETE CASCADE ON UPDATE CASCADE`;
const TABLES = `
  ${isPostgres ? `CREATE TYPE "Rank" AS ENUM ('just in', 'NEW');` : ""}
  CREATE TABLE "cooks" ("id" TEXT NOT NULL PRIMARY KEY, "e_mail" TEXT NOT NULL,
    ${isPostgres ? `"rank" "Rank" NOT NULL, "past" "Rank"[], "seen" TIMESTAMP(3) NOT NULL` : `"rank" TEXT NOT NULL, "seen" DATETIME NOT NULL`});
  CREATE UNIQUE INDEX "cooks_e_mail_key" ON "cooks"("e_mail");
  CREATE TABLE "Pie" ("id" ${COUNTED}, "cookId" TEXT ${cascades('"cooks" ("id")')});
  CREATE TABLE "Fair" ("id" ${COUNTED});
  CREATE TABLE "Prize" ("fairId" INTEGER NOT NULL REFERENCES "Fair" ("id") ON DELETE RESTRICT, "pieId" INTEGER ${cascades('"Pie" ("id")')}, PRIMARY KEY ("pieId", "fairId"));
  CREATE TABLE "Note" ("id" ${COUNTED}, "mail" TEXT ${cascades('"cooks" ("e_mail")')});
  CREATE TABLE "_CookToFair" ("A" TEXT ${cascades('"cooks" ("id")')}, "B" INTEGER ${cascades('"Fair" ("id")')});
  CREATE UNIQUE INDEX "_CookToFair_AB_unique" ON "_CookToFair"("A", "B");
  CREATE TABLE "_Likes" ("A" TEXT ${cascades('"cooks" ("id")')}, "B" TEXT ${cascades('"cooks" ("id")')});
  CREATE UNIQUE INDEX "_Likes_AB_unique" ON "_Likes"("A", "B");`;

test("Prisma's own database is written as Prisma would write it, and read back", () =>
  withStoreDatabase(async (db) => {
    await db.exec(TABLES);
    let id;
    await db.open(
      SCHEMA,
      async (api) => {
        [{ id }] = await api.one(`mutation { createCook(input: {
          mail: "a@x", fans: { create: { id: "fan", mail: "f@x", rank: HEAD ${isPostgres ? "past: [NEW, HEAD]" : ""} } }
          fairs: { create: { id: 5 } }, pies: { create: {} } }) { id } }`);
        await api.data(`mutation {
          createPrize(input: { fairId: 5, pie: { connect: 1 } }) { pieId }
          createNote(input: { mail: "a@x" }) { id } }`);
        await api.is(
          `{ readCook(input: { rank: { eq: NEW } }) { rank fans { rank } idols { id } notes { cook { mail } } fairs { prizes { pie { id } } } } }`,
          [
            {
              rank: "NEW",
              fans: [{ rank: "HEAD" }],
              idols: [],
              notes: [{ cook: { mail: "a@x" } }],
              fairs: [{ prizes: [{ pie: { id: 1 } }] }],
            },
          ],
        );
        await api.ids("readCook(input: { rank: { in: [HEAD] } })", ["fan"]);
        if (isPostgres)
          await api.is("{ readCook(input: { past: { has: HEAD } }) { past } }", [{ past: ["NEW", "HEAD"] }]);
      },
      { now: 1700000000123 },
    );

    assert.match(id, /^c[\da-z]{24}$/);
    const seen = isPostgres ? "2023-11-14 22:13:20.123" : "1700000000123";
    assert.equal(
      await db.select(`select cast("rank" as text), ${timeIn("seen")} from "cooks" order by "e_mail"`),
      [
        ["just in", seen],
        ["NEW", seen],
      ],
    );
    assert.equal(
      await db.select(
        `select "A", cast("B" as text) from "_CookToFair" union all select "A", "B" from "_Likes"`,
      ),
      [
        [id, "5"],
        [id, "fan"],
      ],
    );

    await db.open(SCHEMA, async (api) => {
      await api.data(`mutation ($id: String!) { deleteCook(input: { id: $id }) { id } }`, { id });
      assert.equal(await api.data("{ readNote { id } readPrize { pieId } }"), {
        readNote: [],
        readPrize: [],
      });
      await api.engine.seed({ count: 3 });
      await api.is("{ aggregateNote(input: { cook: {} }) { count } }", { count: 3 });
    });
  }));

test("a time is written to SQLite as the rows there spell it, or else as the schema's Prisma would", async () => {
  const model = "model Bell { id Int @id \n at DateTime }";
  const [engine, adapter] = ['url = "file:dev.db"', ""].map(
    (url) => `datasource db { provider = "sqlite" \n ${url} }\n${model}`,
  );
  const [number, text] = ["1700000000123", "2023-11-14T22:13:20.123+00:00"];
  for (const [schema, held, expected] of [
    [engine, undefined, number],
    [adapter, undefined, text],
    [engine, "'2020-01-01T00:00:00.000+00:00'", text],
    [adapter, "1600000000000", number],
  ].slice(0, isPostgres ? 1 : undefined)) {
    await withStoreDatabase(async (db) => {
      await db.exec(
        `CREATE TABLE "Bell" ("id" INTEGER NOT NULL PRIMARY KEY, "at" ${isPostgres ? "TIMESTAMP(3)" : "DATETIME"} NOT NULL)`,
      );
      if (held) await db.exec(`INSERT INTO "Bell" VALUES (1, ${held})`);
      await db.open(schema, (api) =>
        api.data(`mutation { createBell(input: { id: 2, at: "${text}" }) { id } }`),
      );
      assert.equal(await db.select(`select ${timeIn("at")} from "Bell" where "id" = 2`), [
        [isPostgres ? "2023-11-14 22:13:20.123" : expected],
      ]);
    });
  }
});

test("models that point at each other are loaded and seeded, though Prisma's foreign keys cannot wait", () =>
  withStoreDatabase(async (db) => {
    const favourite = `FOREIGN KEY ("favouriteId") REFERENCES "Pie" ("id")`;
    await db.exec(`
      CREATE TABLE "Cook" ("id" ${COUNTED}, "favouriteId" INTEGER ${isPostgres ? "" : `, ${favourite}`});
      CREATE TABLE "Pie" ("id" ${COUNTED}, "cookId" INTEGER ${cascades('"Cook" ("id")')});
      ${isPostgres ? `ALTER TABLE "Cook" ADD ${favourite};` : ""}`);
    await db.open(
      `model Cook {
        id          Int   @id @default(autoincrement())
        favouriteId Int?
        favourite   Pie?  @relation("Favourite", fields: [favouriteId], references: [id])
        pies        Pie[] @relation("Baked")
      }
      model Pie {
        id     Int    @id @default(autoincrement())
        cookId Int
        cook   Cook   @relation("Baked", fields: [cookId], references: [id], onDelete: Cascade)
        fans   Cook[] @relation("Favourite")
      }`,
      async (api) => {
        await api.engine.load({
          Cook: [{ id: 1, favouriteId: 7 }, { favouriteId: 7 }],
          Pie: [{ id: 7, cookId: 1 }],
        });
        await api.is("{ readPie { cookId fans { id } } }", [{ cookId: 1, fans: [{ id: 1 }, { id: 2 }] }]);
        await api.engine.seed({ count: 3 });
        await api.is("{ aggregateCook { count } }", { count: 5 });
        await api.is("mutation { createPie(input: { cookId: 1 }) { id } }", [{ id: 11 }]);
      },
    );
  }));

test.run();
