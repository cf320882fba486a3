import { test } from "uvu";
import * as assert from "uvu/assert";
import { columnsOf, errorsOf, fieldsOf, modelOf, relationsOf, warningsOf } from "../../support/schema.js";

const switchedOff = (type) => Object.keys(type.operations).filter((name) => !type.operations[name]);
const uniquesOf = (type) =>
  type.uniques.map(({ fields, ignoreCase }) => [fields.map(({ name }) => name), ignoreCase]);

test("Sudograph: the settings are skipped, and Date is DateTime", () => {
  const { types } = modelOf(`
    type SudographSettings { exportGeneratedInitFunction: false }
    type Scan { id: ID!  taken: Date!  image: Blob  createdAt: Date! }`);
  assert.equal([...types.keys()], ["Scan"]);
  assert.equal(fieldsOf(types.get("Scan")), [
    "id: ID!",
    "taken: DateTime!",
    "image: Blob",
    "createdAt: DateTime!",
  ]);
  assert.is(types.get("Scan").fields.get("createdAt").managed, undefined);
});

test("Graphcool: unique ignores case, defaults are quoted, and File is a stored type", () => {
  const { types } = modelOf(`
    type File @model { id: ID! @isUnique }
    type Cook implements Node { id: ID! @isUnique  mail: String @isUnique  stars: Int @defaultValue(value: "2")  notes: Json  photo: File }`);
  const cook = types.get("Cook");
  assert.equal(fieldsOf(cook), ["id: ID!", "mail: String", "stars: Int", "notes: JSON", "photo: File"]);
  assert.equal(
    [uniquesOf(cook), cook.fields.get("stars").default.value, cook.fields.get("photo").kind],
    [[[["mail"], true]], 2, "relation"],
  );
});

test("Prisma 1: onDelete points from the deleted row, and link: INLINE places the column", () => {
  const schema = `
    type Ship {
      id: Int! @id(strategy: SEQUENCE) @sequence(name: "s", initialValue: 1, allocationSize: 1)
      tons: Long  flags: [String!]! @scalarList(strategy: RELATION)
      cabins: [Cabin!]! @relation(name: "C", onDelete: CASCADE)
      bell: Bell @relation(link: INLINE, onDelete: CASCADE)
      ropes: [Rope!]! @relation(link: TABLE, onDelete: CASCADE)
    }
    type Cabin { id: ID! @id  ship: Ship! @relation(name: "C", onDelete: SET_NULL) }
    type Bell { id: ID! @id  ship: Ship! }  type Rope { id: ID! @id }`;
  assert.equal(relationsOf(schema), [
    "Cabin.ship <-> Ship.cabins | many-to-one | column Cabin.ship, on delete cascade",
    "Ship.bell <-> Bell.ship | one-to-one | column Ship.bell, on delete set null, deleting a row of Ship deletes its Bell",
    "Ship.ropes -> Rope | many-to-many | table _Ship_ropes, deleting a row of Ship deletes its ropes",
  ]);
  assert.equal(warningsOf(schema), []);
});

test("Prisma 1: a relation table names a link table, unless a field holds its rows", () => {
  const schema = (more) => `
    type Ship { id: ID! @id  ports: [Port!]! @relation(name: "Call")  ${more} }
    type Port { id: ID! @id  ships: [Ship!]! @relation(name: "Call") }
    type Call @relationTable { ship: Ship!  port: Port! @db(name: "harbour") }`;
  const { types, relations } = modelOf(schema(""));
  assert.equal(
    [
      [...types.keys()],
      relations[0].table,
      relations[0].sides.map(({ type, columns }) => `${type.name} ${columns[0].name}`),
    ],
    [["Ship", "Port"], "Call", ["Ship ship", "Port harbour"]],
  );
  assert.equal([...modelOf(schema("calls: [Call!]!")).types.keys()], ["Ship", "Port", "Call"]);
});

test("Prisma 1: an embedded type that holds a list of links gets a table, and goes with its owner", () => {
  const schema = `type Ship { id: ID! @id  log: [Entry!]! }  type Sailor { id: ID! @id }
    type Entry @embedded { witnesses: [Sailor!]! @relation(link: INLINE) }`;
  assert.equal(relationsOf(schema), [
    "Entry.witnesses -> Sailor | many-to-many | table _Entry_witnesses",
    "Ship.log -> Entry | many-to-many | table _Ship_log, deleting a row of Ship deletes its log",
  ]);
  assert.equal(warningsOf(schema), [
    "`Entry` gets a table, since an embedded type cannot hold the to-many `witnesses`.",
  ]);
});

test("Graphback: relations add their other side, and use a declared column", () => {
  const schema = `
    """ @model """ type Hive {
      id: ID!
      """ @oneToMany(field: 'hive') """ bees: [Bee]!
      """ @oneToMany(field: 'from', key: 'origin') """ jars: [Jar]!
      """ @oneToOne """ queen: Bee
      """ @oneToOne(field: 'covers') """ roof: Roof
    }
    """ @model """ type Bee { id: ID!  hiveId: ID }
    """ @model """ type Jar { id: ID!  """ @manyToOne(field: 'sells') """ shop: Roof }
    """ @model """ type Roof { id: ID! }`;
  assert.equal(relationsOf(schema), [
    "Bee.hive <-> Hive.bees | many-to-one | column Bee.hiveId, on delete set null",
    "Hive.queen -> Bee | one-to-one | column Hive.queen, on delete set null",
    "Hive.roof <-> Roof.covers | one-to-one | column Hive.roof, on delete set null",
    "Jar.from <-> Hive.jars | many-to-one | column Jar.origin, on delete set null",
    "Jar.shop <-> Roof.sells | many-to-one | column Jar.shop, on delete set null",
  ]);
  assert.equal(columnsOf(modelOf(schema).types.get("Bee")), ["id", "hiveId"]);
});

test("Graphback: flags, indexes, scalars and @versioned, in their newer and older spellings", () => {
  const { types, embedded } = modelOf(`
    """
    @model(find: false)
    @crud(findOne: false)
    @crud.delete: false
    @versioned
    """
    type Bee {
      _id: GraphbackObjectID!
      """ @index(name: 'tag', unique: true) """ row: Int
      """ @index(name: 'tag', type: 'hash') """ seat: Int
      """ @db(type: 'json') """ dance: [Step]
      """ @transient """ mood: String
      born: GraphbackDate  createdAt: String
    }
    type Step { angle: Int }  scalar GraphbackObjectID`);
  const bee = types.get("Bee");
  assert.equal(
    [switchedOff(bee), uniquesOf(bee), [...embedded.keys()]],
    [["get", "read", "delete"], [[["row", "seat"], false]], ["Step"]],
  );
  assert.equal(fieldsOf(bee), [
    "_id: ID!",
    "row: Int",
    "seat: Int",
    "dance: [Step]",
    "mood: hook",
    "born: LocalDate",
    "createdAt: DateTime",
    "updatedAt: DateTime!",
  ]);
});

test("Graphback: a root field over its generated types is left out with a warning", () => {
  assert.equal(
    warningsOf('""" @model """ type Bee { id: ID! } type Query { busy(filter: BeeFilter): [Bee] }'),
    ["`Query.busy` is left out, since Graphback made its `BeeFilter`. Declare that type to keep the field."],
  );
});

test("sGraph: associations pair by their column, and need no field that points back", () => {
  const schema = `
    type Farm @model(tableName: "farms") @crud(read: false) {
      Id: Int @primaryKey @autoIncrement  Founded: Date  Sold: String @dateOnly
      Cows: [Cow] @hasMany(foreignKey: "HomeId", onDelete: "CASCADE")
      Barns: [Barn] @hasMany(onDelete: "CASCADE")
      Well: Well @hasOne
      Vets: [Vet] @belongsToMany(through: "Visit")
      Fairs: [Fair] @belongsToMany(through: "FarmFair")
    }
    type Cow @model { Id: ID  HomeId: Int  Home: Farm @belongsTo(sourceKey: "HomeId", onDelete: "SET NULL") }
    type Barn @model { Id: ID }  type Well @model { Id: ID  FarmId: Int! }
    type Vet @model { Id: ID }  type Visit @model { Id: ID  FarmId: Int  VetId: String }
    type Fair @model { Id: ID  Farms: [Farm] @belongsToMany(through: "FarmFair") }`;
  assert.equal(relationsOf(schema), [
    "Cow.Home <-> Farm.Cows | many-to-one | column Cow.HomeId, on delete set null",
    "Fair.Farms <-> Farm.Fairs | many-to-many | table FarmFair",
    "Farm.Barns -> Barn | one-to-many | column Barn.FarmId, on delete cascade",
    "Farm.Vets -> Vet | many-to-many | through Visit",
    "Farm.Well -> Well | one-to-one | column Well.FarmId, on delete restrict",
    "Visit -> Farm | many-to-one | column Visit.FarmId, on delete cascade",
    "Visit -> Vet | many-to-one | column Visit.VetId, on delete cascade",
  ]);
  const farm = modelOf(schema).types.get("Farm");
  assert.equal(
    [farm.table, switchedOff(farm), fieldsOf(farm).slice(0, 3)],
    ["farms", ["get", "read"], ["Id: Int!", "Founded: LocalDate", "Sold: LocalDate"]],
  );
});

test("sGraph: validations become a constraint, and @crud alone marks the schema as sGraph's", () => {
  const cow = modelOf(`type Cow @model @crud(delete: false) {
    id: ID @uuidv4  born: Date  seen: String @dateTime  legs: Int @validate_min(value: 3) @validate_max(value: 4)
    tag: String @validate_len(value: [2, 9]) @validate_isUppercase @validate_contains(value: ".") @validate_not(value: "^X")
  }`).types.get("Cow");
  const { pattern, ...lengths } = cow.fields.get("tag").constraint;
  assert.equal(fieldsOf(cow), ["id: ID!", "born: LocalDate", "seen: DateTime", "legs: Int", "tag: String"]);
  assert.equal(
    [cow.fields.get("legs").constraint, lengths],
    [
      { min: 3, max: 4 },
      { minLength: 2, maxLength: 9 },
    ],
  );
  assert.equal(
    ["A.X", "a.B", "AB", "X.A"].filter((tag) => new RegExp(pattern, "u").test(tag)),
    ["A.X"],
  );
});

test("sGraph: a column that two relations claim gets no constraint", () => {
  const schema = `type A @model { Id: ID  Key: ID  B: B @belongsTo(sourceKey: "Key")  C: C @belongsTo(sourceKey: "Key") }
    type B @model { Id: ID }  type C @model { Id: ID }`;
  assert.equal(relationsOf(schema), [
    "A.B -> B | many-to-one | column A.Key, no constraint",
    "A.C -> C | many-to-one | column A.Key, no constraint",
  ]);
});

test("Noun & Verb: a bare word is the argument, in a description or on the field", () => {
  const { types } = modelOf(`
    """ @seed """ type Guest {
      """
      @scalar Email
      @mock faker.internet.email
      """
      mail: String
      site: String @scalar URL @mock mocker.site
      name: String
    }`);
  const guest = types.get("Guest");
  assert.equal(fieldsOf(guest), ["id: ID!", "mail: Email", "site: URL", "name: String"]);
  assert.equal(
    [guest.seedCount, guest.fields.get("mail").mock, guest.fields.get("site").mock],
    [100, "faker.internet.email", "site"],
  );
});

test("another tool's directive on the wrong kind of field is an error", () => {
  assert.equal(errorsOf(`type A { "@oneToMany(field: 'a')" b: B  n: Int @hasMany } type B { n: Int }`), [
    "`@oneToMany` goes on a list.",
    "`@hasMany` goes on a field that holds a list of rows of a stored type.",
  ]);
});

test.run();
