/** The built-in directives as SDL, for editors. The compiler checks their uses against this same text. */
export const directiveDeclarations: string = `"Any value."
scalar SDLiteValue

"What happens to a row when the row that it points at is deleted."
enum SDLiteOnDelete { CASCADE RESTRICT SET_NULL }

"What a rule allows. WRITE is CREATE, UPDATE and DELETE."
enum SDLiteAction { READ CREATE UPDATE DELETE WRITE ALL }

"The form of a generated id."
enum SDLiteIdForm { UUID UUID7 CUID CUID2 ULID NANOID OBJECT_ID }

"Makes the field a part of the key."
directive @id on FIELD_DEFINITION

"No two rows have the same value in this field or, on a type, in all of \`fields\`."
directive @unique(fields: [String!], ignoreCase: Boolean) repeatable on OBJECT | FIELD_DEFINITION

"Indexes this field or, on a type, \`fields\`. Fields that share a name form one index."
directive @index(fields: [String!], name: String) repeatable on OBJECT | FIELD_DEFINITION

"The value when create leaves the field out. For a date or a time, \\"now\\" is the time of the write. It may also be a new id, or a claim of the caller's."
directive @default(value: SDLiteValue, generate: SDLiteIdForm, length: Int, claim: String) on FIELD_DEFINITION

"Pairs the two sides of a relation. \`through\` names a stored type whose rows are the links. \`fields\` of this type hold the \`references\` of the other."
directive @relation(
  name: String
  inverse: String
  through: String
  fields: [String!]
  references: [String!]
  constraint: Boolean
  columns: [String!]
) on FIELD_DEFINITION

"What happens to this row when the row that this to-one points at is deleted."
directive @onDelete(action: SDLiteOnDelete!) on FIELD_DEFINITION

"Keeps the time at which the row was created."
directive @createdAt on FIELD_DEFINITION

"Keeps the time at which the row was last written."
directive @updatedAt on FIELD_DEFINITION

"Keeps the caller who created the row."
directive @createdBy on FIELD_DEFINITION

"Keeps the caller who last wrote the row."
directive @updatedBy on FIELD_DEFINITION

"Keeps the caller who soft-deleted the row."
directive @deletedBy on FIELD_DEFINITION

"An Int that starts at 1 and rises on every update. An update that passes another value fails."
directive @version on FIELD_DEFINITION

"In results, and in no input."
directive @readOnly on FIELD_DEFINITION

"In create and update inputs, and in no result."
directive @writeOnly on FIELD_DEFINITION

"In the create input only."
directive @createOnly on FIELD_DEFINITION

"Stored, and visible to hooks alone."
directive @hidden on FIELD_DEFINITION

"\`false\` takes the field out of filters, or out of orders."
directive @field(filter: Boolean, order: Boolean) on FIELD_DEFINITION

"Set on create, and never changed."
directive @immutable on FIELD_DEFINITION

"Write-only, and stored as a salted scrypt hash."
directive @password on FIELD_DEFINITION

"Checked on every write."
directive @constraint(
  min: SDLiteValue
  max: SDLiteValue
  minLength: Int
  maxLength: Int
  pattern: String
  oneOf: [SDLiteValue!]
  precision: Int
  scale: Int
  maxSize: Int
  contentTypes: [String!]
) on FIELD_DEFINITION

"Gives a String field a scalar, such as Email."
directive @scalar(name: String!) on FIELD_DEFINITION

"An SQL expression over the row's fields. With \`stored\`, it is worked out on writing."
directive @computed(sql: String!, stored: Boolean) on FIELD_DEFINITION

"Not stored: a hook answers it, given the fields in \`needs\`."
directive @resolver(needs: [String!]) on FIELD_DEFINITION

"On a field of Query or Mutation: its hook runs outside any transaction, and may call services and send mail."
directive @action on FIELD_DEFINITION

"Not stored: true where the row matches the filter, which may use the caller's claims."
directive @matches(where: SDLiteValue!) on FIELD_DEFINITION

"Refuses a write by which a row would reach itself through this relation."
directive @acyclic on FIELD_DEFINITION

"Takes part in the type's full-text search."
directive @search on FIELD_DEFINITION

"How generated data fills the field: \\"faker.person.firstName\\", or the name of a mock in the hooks."
directive @mock(with: String!) on FIELD_DEFINITION

"The name of the table or the column, and how another program's column spells a time, a Boolean or a UUID."
directive @db(name: String, format: String) on OBJECT | FIELD_DEFINITION | ENUM_VALUE

"The name that this had before, so that a migration keeps its data."
directive @rename(oldName: String!) on OBJECT | FIELD_DEFINITION | ENUM | ENUM_VALUE

"The value that a migration gives to the rows that are already there."
directive @migrationValue(value: SDLiteValue!) on FIELD_DEFINITION

"Lets a role act on the rows that match \`where\`. Once there is one rule, whatever none allows is denied."
directive @allow(role: String!, to: [SDLiteAction!], where: SDLiteValue) repeatable on OBJECT | FIELD_DEFINITION

"Marks a stored type. \`false\` removes an operation, and whatever else would do the same."
directive @model(
  get: Boolean
  read: Boolean
  create: Boolean
  update: Boolean
  delete: Boolean
  upsert: Boolean
  bulk: Boolean
  subscribe: Boolean
  subCreate: Boolean
  subUpdate: Boolean
  subDelete: Boolean
) on OBJECT

"Kept as JSON inside the row that has it."
directive @embedded on OBJECT

"Refuses a row for which the SQL expression is false. \`validate: false\` spares the rows already there."
directive @check(name: String, sql: String!, message: String, validate: Boolean) repeatable on OBJECT

"No two rows that match \`where\` and agree on \`per\` have overlapping half-open ranges."
directive @noOverlap(start: String!, end: String!, per: [String!], where: SDLiteValue) repeatable on OBJECT

"Adds createdAt and updatedAt."
directive @timestamps on OBJECT

"Delete sets an added deletedAt, and the row can be restored."
directive @softDelete on OBJECT

"Keeps every change, in an added revisions list."
directive @history on OBJECT

"The rows are accounts, which sign up and log in. The type needs \`email: Email!\`, and may have \`roles\`."
directive @accounts(signUp: Boolean = true, requireVerified: Boolean = false) on OBJECT

"The default order, as in [{ rank: DESC }, { name: ASC }]."
directive @order(by: [SDLiteValue!]!) on OBJECT

"The field that stands for a row in the studio."
directive @display(field: String!) on OBJECT

"A starting point for generated data."
directive @seed(count: Int = 100) on OBJECT
`;
