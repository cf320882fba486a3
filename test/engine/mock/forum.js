import * as assert from "uvu/assert";
import { mockEngine } from "../../../engine/index.ts";

/** An API in the style of Relay, which was not made for SDLite. */
export const FORUM = `
  scalar DateTime
  interface Node { id: ID! }
  enum State { OPEN CLOSED }
  enum Direction { ASC DESC }
  enum TopicField { TITLE VOTES }
  input TopicOrder { field: TopicField!  direction: Direction! }
  input IntFilter { gt: Int  lte: Int }
  input TopicFilter { votes: IntFilter  title_contains: String  authorId: ID  OR: [TopicFilter!] }
  type PageInfo { hasNextPage: Boolean!  hasPreviousPage: Boolean!  startCursor: String  endCursor: String }
  type TopicEdge { cursor: String!  node: Topic! }
  type TopicConnection { edges: [TopicEdge!]!  nodes: [Topic!]!  totalCount: Int!  pageInfo: PageInfo! }
  type Address { city: String!  zip: String }
  type User implements Node { id: ID!  login: String!  email: String!  address: Address!  topics(first: Int): TopicConnection! }
  type Tag implements Node { id: ID!  name: String!  topics: [Topic!]! }
  type Reply implements Node { id: ID!  body: String!  topic: Topic!  author: User! }
  type Topic implements Node {
    id: ID!  title: String!  body: String  votes: Int!  state: State!  pinned: Boolean!  createdAt: DateTime!
    author: User!  tags: [Tag!]!  replies(limit: Int, offset: Int): [Reply!]!  replyCount: Int!
  }
  type Weather { city: String!  degrees: Float! }
  type Query {
    node(id: ID!): Node  nodes(ids: [ID!]!): [Node]!  viewer: User!  user(login: String!): User  topic(id: ID!): Topic
    topics(first: Int, after: String, last: Int, before: String, states: [State!], where: TopicFilter, orderBy: TopicOrder, search: String, mood: String): TopicConnection!
    weather(city: String!): Weather!
  }
  input CreateTopicInput { title: String!  body: String  tagIds: [ID!]  clientMutationId: String }
  type UserError { message: String! }
  type TopicPayload { topic: Topic  topicEdge: TopicEdge  errors: [UserError!]!  clientMutationId: String }
  type DeleteTopicPayload { deletedTopicId: ID! }
  type Mutation {
    createTopic(input: CreateTopicInput!): TopicPayload!
    editTopic(id: ID!, title: String, authorId: ID): Topic
    closeTopic(topicId: ID!): TopicPayload
    togglePinned(id: ID!): Topic
    deleteTopic(id: ID!): DeleteTopicPayload
    addReply(topicId: ID!, body: String!): Reply
    addTagToTopic(topicId: ID!, tagId: ID!): Topic
    removeTagFromTopic(topicId: ID!, tagId: ID!): Topic
    ping: String!
  }
  type Subscription { replyAdded(topicId: ID!): Reply!  topicDeleted: ID!  topic(id: ID!): Topic }`;

export const ROWS = {
  User: [
    { id: "ann", login: "ann" },
    { id: "bob", login: "bob" },
  ],
  Tag: [{ id: "soil" }, { id: "seed" }],
  Topic: [
    {
      id: "t1",
      title: "Moss",
      votes: 5,
      state: "OPEN",
      pinned: false,
      authorId: "ann",
      tags: ["soil"],
      replies: [{ id: "r1", body: "Yes" }],
    },
    { id: "t2", title: "Ferns", votes: 9, state: "CLOSED", author: { id: "bob" }, tags: [] },
    { id: "t3", title: "Oaks", votes: 1, state: "OPEN", author: "ann", tags: [] },
  ],
};

/** Opens a mock for the length of one function. `ask` gives the first field of a result that has no errors. */
export async function withMock(options, use) {
  await using engine = await mockEngine({ schema: FORUM, ...options });
  return await use(askerOf(engine), engine);
}

export const askerOf = (engine) => async (operation, variables) => {
  const { data, errors } = await engine.execute(operation, variables);
  assert.equal(errors, undefined, JSON.stringify(errors));
  return Object.values(data)[0];
};

export const ids = (rows) => rows.map(({ id }) => id).join(" ");
