import { getNamedType, isObjectType, type GraphQLObjectType, type GraphQLSchema } from "graphql";
import { memoize } from "../../base/memoize.ts";
import { listedNoun, noun, plain } from "./names.ts";
import { admits, collectionOf, fieldsOf, isToOne, keyOf, rowTypesOf, targetOf, type Field } from "./types.ts";

export const VIEWER = /^(get)?(viewer|me|currentuser|self|whoami|authenticateduser|loggedinuser)$/;
export const OWNER = /^(author|owner|user|creator|createdby|sender|postedby)$/;
const PARENT = /^(parent|manager|replyto|reportsto)/;
const CHILDREN = /^(children|replies|reports|sub[a-z])/;

/** Which fields of an API are two sides of one relation. It works each out when it is first asked. */
export class Relations {
  readonly #schema: GraphQLSchema;
  readonly #inverses = memoize<Field, Map<GraphQLObjectType, Field | undefined>>(() => new Map());
  /** The type of the row that `viewer` or `me` gives. */
  readonly viewerType: GraphQLObjectType | undefined;

  constructor(schema: GraphQLSchema) {
    this.#schema = schema;
    const viewers = fieldsOf(schema.getQueryType()!).filter(({ name }) => VIEWER.test(plain(name)));
    this.viewerType = viewers.flatMap(({ type }) => rowTypesOf(schema, getNamedType(type)))[0];
  }

  /** The field of `target` that leads back along a field of `owner`: `Post.author` for `User.posts`, and the reverse. */
  inverse(owner: GraphQLObjectType, field: Field, target: GraphQLObjectType): Field | undefined {
    const known = this.#inverses(field);
    if (!known.has(target))
      known.set(target, keyOf(owner) && keyOf(target) ? this.#find(owner, field, target) : undefined);
    return known.get(target);
  }

  /** The lists that hold a type's rows as such: `posts` and `postsConnection`, but not `likedPosts` beside them. */
  mainLists(owner: GraphQLObjectType, item: GraphQLObjectType): Field[] {
    const lists = this.#lists(owner, item);
    const named = lists.filter(({ name }) => noun(item.name).endsWith(listedNoun(name)));
    return named.length > 0 || lists.length > 1 ? named : lists;
  }

  #find(owner: GraphQLObjectType, field: Field, target: GraphQLObjectType): Field | undefined {
    if (collectionOf(field.type))
      return this.#parentField(owner, field, target) ?? this.#otherList(owner, field, target);
    if (!isToOne(field)) return undefined;
    const lists = this.#lists(target, owner);
    if (lists.length > 0) return lists.find((list) => this.#parentField(target, list, owner) === field);
    const [there, back] = [this.#toOnes(owner, target), this.#toOnes(target, owner)];
    const isOneToOne =
      owner !== target && there.length === 1 && back.length === 1 && this.#lists(owner, target).length === 0;
    return isOneToOne && isObjectType(targetOf(field)) && isObjectType(targetOf(back[0]!))
      ? back[0]
      : undefined;
  }

  #parentField(owner: GraphQLObjectType, list: Field, item: GraphQLObjectType): Field | undefined {
    const candidates = this.#toOnes(item, owner);
    const named = (pattern: RegExp) => candidates.find(({ name }) => pattern.test(plain(name)));
    // PostGraphile's `postsByAuthorId` and `userByAuthorId`.
    const column = /By[A-Z]\w*Id/.exec(list.name)?.[0];
    const byColumn = column && candidates.find(({ name }) => name.endsWith(column));
    if (byColumn) return byColumn;
    if (owner === item) return CHILDREN.test(plain(list.name)) ? named(PARENT) : undefined;
    // `assignedIssues` and `assignee`.
    const akin = candidates.find(({ name }) => name.length > 4 && list.name.startsWith(name.slice(0, 5)));
    if (akin && !noun(item.name).endsWith(listedNoun(list.name))) return akin;
    if (!this.mainLists(owner, item).includes(list)) return undefined;
    const byType = candidates.find(({ name }) => plain(owner.name).endsWith(plain(name)));
    return (
      named(/^(author|owner)$/) ??
      byType ??
      named(OWNER) ??
      (candidates.length === 1 ? candidates[0] : undefined)
    );
  }

  #otherList(owner: GraphQLObjectType, list: Field, item: GraphQLObjectType): Field | undefined {
    if (owner === item) {
      const other = { followers: "following", following: "followers" }[list.name];
      return this.#lists(owner, item).find(({ name }) => name === other);
    }
    const [back] = this.mainLists(item, owner);
    return back && this.mainLists(owner, item).includes(list) && !this.#parentField(item, back, owner)
      ? back
      : undefined;
  }

  #lists(owner: GraphQLObjectType, item: GraphQLObjectType): Field[] {
    const lists = fieldsOf(owner).filter((field) => collectionOf(field.type));
    const exact = lists.filter((field) => targetOf(field) === item);
    return exact.length > 0 ? exact : lists.filter((field) => admits(this.#schema, targetOf(field), item));
  }

  #toOnes(owner: GraphQLObjectType, target: GraphQLObjectType): Field[] {
    return fieldsOf(owner).filter((field) => isToOne(field) && admits(this.#schema, targetOf(field), target));
  }
}
