import { test } from "uvu";
import * as assert from "uvu/assert";
import { buildApi } from "../../../engine/api/api.ts";
import { errorsOf, modelOf } from "../../support/schema.js";

test("each misuse of @accounts has one error, which names the fix", () => {
  const cases = {
    "type P @accounts { id: ID! }": "needs the field `email: Email!` on `P`",
    "type P @accounts { email: String! }": "needs the field `email: Email!`",
    "type P @accounts { email: Email }": "needs the field `email: Email!`",
    "type P @accounts { email: Email! @id }": "cannot be in the key",
    "type P @accounts { email: Email! @readOnly }": "Guard it with `@allow` alone",
    "type P @accounts { a: ID! @id  b: ID! @id  email: Email! }": "must be one value",
    "type P @accounts { email: Email!  roles: String }": "are a list of names",
    "type P @accounts { email: Email!  roles: [R!]! } type R { id: ID! }": "are a list of names",
    "type P @accounts { email: Email!  _sdlite_account: String }": "Rename the field",
    "type P @accounts { email: Email! } type Q @accounts { email: Email! }": "Only one type",
    "type P @accounts @embedded { email: Email! } type Q { id: ID!  p: P }": "has no effect here",
  };
  for (const [schema, message] of Object.entries(cases)) {
    const errors = errorsOf(schema);
    assert.is(errors.length, 1, `${schema}: ${errors}`);
    assert.match(errors[0], message);
  }
});

test("signing up takes the type's own values, and a key only where that is a name", () => {
  const offered = (schema) =>
    Object.keys(buildApi(modelOf(schema)).schema.getType("SignUpInput").getFields());
  const rest = `email: Email!  roles: [Role!]!  bio: String  karma: Int @readOnly
    orgId: ID  org: Org @relation(fields: ["orgId"], references: ["id"]) }
    type Org { id: ID! }  enum Role { admin editor }`;
  for (const key of ["id: ID!", "id: String!", "id: Int!"])
    assert.equal(offered(`type P @accounts { ${key} ${rest}`), ["email", "bio"]);
  assert.equal(offered(`type P @accounts { handle: String! @id ${rest}`), ["handle", "email", "bio"]);
});

test("a schema that declares an @accounts of its own gets no accounts", () => {
  const model = modelOf(
    'directive @accounts(ledger: String) on OBJECT  type P @accounts(ledger: "a") { id: ID! }',
  );
  assert.is(model.accounts, undefined);
});

test.run();
