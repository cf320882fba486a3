/** A schema with every kind of field and relation. */
export const EVERY_KIND = `
  enum Role { ADMIN MEMBER }
  interface Pet { id: ID!  name: String! }
  union Subject = User | Post
  type Address @embedded { city: String!  tags: [String!]  landlord: User }
  type User @softDelete {
    id: ID!
    email: Email! @unique(ignoreCase: true)
    role: Role! @default(value: MEMBER)
    nick: String @default(value: "none")
    password: String @password
    secret: String @hidden
    address: Address
    avatar: File
    profile: Profile
    posts: [Post!]! @relation(name: "written")
    pinned: Post @relation(name: "pinned")
    follows: [User!]!
    teams: [Team!]! @relation(through: "Membership")
    pets: [Pet!]!
  }
  type Profile { id: Int!  user: User!  born: LocalDate  wakes: Time  extra: JSON  photo: Blob }
  type Post @history @timestamps {
    id: Int!
    title: String! @constraint(maxLength: 40)
    loud: String @computed(sql: "upper(title)")
    version: Int! @version
    author: User! @relation(name: "written")
    price: Decimal
    views: BigInt
    score: Float
    marks: [Int!]!
    lines: [Line!]!
  }
  type Line { post: Post! @id  number: Int! @id  done: Boolean }
  type Note { id: Int!  about: Subject!  line: Line }
  type Team { id: Int!  members: [User!]! @relation(through: "Membership") }
  type Membership { id: Int!  user: User!  team: Team!  rank: Int! @default(value: 1) }
  type Cat implements Pet { id: ID!  name: String! }
  type Dog implements Pet { id: ID!  name: String! }
`;

export const EVERY_KIND_ROWS = {
  Note: [
    { about: { Post: 7 }, line: { post: 7, number: 2 } },
    { id: 1, about: { User: "bob" } },
  ],
  Line: [{ post: 7, number: 2, done: true }],
  Post: [
    {
      id: 7,
      title: "=Hello",
      version: 3,
      createdAt: "2020-01-01",
      updatedAt: "2021-01-01 10:00:00",
      price: "-1.500",
      views: "9007199254740993",
      score: 0.1 + 0.2,
      marks: [1, 2],
    },
  ],
  Profile: [{ id: 1, born: "1990-02-03", wakes: "07:30", extra: { a: [1, null] }, photo: "+/8=" }],
  Team: [{ id: 1, members: ["ann", "bob"] }],
  Membership: [{ id: 5, user: "ann", team: 1, rank: 9 }],
  Cat: [{ id: "c", name: ' Tom, "the"\r\ncat ' }],
  Dog: [{ id: "d", name: "" }],
  User: [
    {
      id: "ann",
      email: "ann@example.com",
      secret: "hush",
      address: { city: "Oslo", landlord: "bob" },
      avatar: { name: "a.txt", contentType: "text/plain", data: "aGk=" },
      profile: 1,
      posts: [7],
      pinned: 7,
      follows: ["bob", "old"],
      teams: [1],
      pets: [{ Cat: "c" }, { Dog: "d" }],
    },
    { id: "bob", email: "bob@example.com", role: "ADMIN", nick: null },
    { id: "old", email: "ANN@example.com", deletedAt: "2022-01-01T00:00:00Z" },
  ],
};
