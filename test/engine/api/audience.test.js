import { buildClientSchema, getIntrospectionQuery, validateSchema } from "graphql";
import { test } from "uvu";
import * as assert from "uvu/assert";
import { openEngine } from "../../../engine/index.ts";

const STAFF = '@allow(role: "staff", to: [ALL])';
const USERS = '@allow(role: "user", to: [ALL])';

test("introspection is a valid schema for a role that may use no field of some type", async () => {
  await using engine = await openEngine({
    schema: `
      type Worker ${USERS} { id: ID!  pay: Pay  desk: Desk }
      type Pay @embedded { amount: Int ${STAFF} }
      type Desk @embedded { room: Room }
      type Room ${STAFF} { id: ID! }
      type Secret @history ${USERS} { id: ID! ${STAFF} }`,
  });
  const { data } = await engine.as({ sub: "ann" }).execute(getIntrospectionQuery());
  const schema = buildClientSchema(data);
  assert.equal(validateSchema(schema), []);
  assert.equal(Object.keys(schema.getType("Pay").getFields()), ["_none"]);
});

test.run();
