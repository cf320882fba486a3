import type { Annotation } from "./annotation.ts";

const WELL_KNOWN =
  /^(aws_|(auth|authoriz(e|ed|ation)|authenticat(ed|ion)|isAuthenticated|private|has(Role|Scope)s?|requires(Auth|Scopes))$)/;
const WORDS =
  /^(auth[nz]?|authed|authori[sz]\w+|authenticat\w+|acl|[ra]bac|owner(ship)?|roles?|scopes?|perm(ission)?s?|permit|private|protect(ed)?|secured?|secret|guard(ed)?|shield|admin|polic(y|ies)|access|login|logged|signed|restrict(ed)?|can|deny|jwt|rls|grants?)$/;
const ARGUMENTS = /^(roles?|scopes|permissions?|polic(y|ies)|ability)$/;

/** Whether a name is surely that of another tool's access directive, even in the prose of a description. */
export function isForeignAccessDirective(name: string): boolean {
  return WELL_KNOWN.test(name);
}

/** Whether a directive that is not ours looks like a guard, by a word in its name (`@isOwner`) or by an argument. */
export function suggestsAccess({ name, arguments: given }: Annotation): boolean {
  const words = name.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+/g) ?? [];
  return (
    isForeignAccessDirective(name) ||
    words.some((word) => WORDS.test(word.toLowerCase())) ||
    [...given.keys()].some((argument) => ARGUMENTS.test(argument))
  );
}
