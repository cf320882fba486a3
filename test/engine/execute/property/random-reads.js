import { keyOf, VALUES } from "./world.js";

const DIRECTIONS = ["ASC", "DESC", "ASC_NULLS_FIRST", "DESC_NULLS_LAST"];
const PERIODS = ["VALUE", "YEAR", "QUARTER", "MONTH", "WEEK", "DAY", "HOUR"];
const SUMMED = ["Int", "Float", "Decimal"];
const UNRANKED = ["Boolean", "Mood"];

function randomOperators(chance, scalar, value) {
  const operators = {
    eq: () => (chance.oneIn(6) ? null : value()),
    ne: () => (chance.oneIn(6) ? null : value()),
    in: () => chance.upTo(3, value),
    notIn: () => chance.upTo(3, value),
    isNull: () => chance.oneIn(2),
    ...(!UNRANKED.includes(scalar) && {
      gt: value,
      gte: value,
      lt: value,
      lte: value,
      between: () => [value(), value()],
    }),
    ...(scalar === "String" && {
      contains: value,
      startsWith: value,
      endsWith: value,
      like: () => chance.pick(["a%", "_", "%\\%", "a\\_b", "%"]),
    }),
  };
  const names = [chance.pick(Object.keys(operators)), ...chance.some(Object.keys(operators), 30)];
  return {
    ...Object.fromEntries(names.map((name) => [name, operators[name]()])),
    ...(scalar === "String" && chance.oneIn(3) && { ignoreCase: true }),
  };
}

export function randomFilter(chance, type, depth) {
  const inner = (target) => randomFilter(chance, target, depth - 1);
  function entry() {
    if (depth <= 0 || chance.oneIn(4)) {
      if (chance.oneIn(5))
        return ["id", randomOperators(chance, type.keyScalar, () => keyOf(type, chance.below(13)))];
      const { name, scalar } = chance.pick(type.values);
      return [name, randomOperators(chance, scalar, () => chance.pick(VALUES[scalar]))];
    }
    if (type.sides.length === 0 || chance.oneIn(3)) {
      return chance.oneIn(3)
        ? ["not", inner(type)]
        : [chance.pick(["and", "or"]), chance.upTo(2, () => inner(type))];
    }
    const { name, list, target } = chance.pick(type.sides);
    if (chance.oneIn(6))
      return list
        ? [`${name}_count`, randomOperators(chance, "Int", () => chance.below(3))]
        : [`${name}_isNull`, chance.oneIn(2)];
    return [
      list ? name + chance.pick(["", "_every", "_none"]) : name,
      !list && chance.oneIn(8) ? null : inner(target),
    ];
  }
  return Object.fromEntries(Array.from({ length: chance.pick([0, 1, 1, 1, 1, 1, 2]) }, entry));
}

export function randomOrder(chance, type) {
  function item(of, depth) {
    const direction = chance.pick(DIRECTIONS);
    if (depth === 0 || of.sides.length === 0 || !chance.oneIn(3))
      return { [chance.pick([...of.values, { name: "id" }]).name]: direction };
    const { name, list, target } = chance.pick(of.sides);
    if (!list) return { [name]: item(target, depth - 1) };
    const [summed] = chance.some(target.values.filter(({ scalar }) => SUMMED.includes(scalar)));
    return {
      [`${name}_aggregate`]: summed
        ? { [chance.pick(["sum", "min", "max"])]: { [summed.name]: direction } }
        : { count: direction },
    };
  }
  return chance.upTo(2, () => item(type, 2));
}

export function literal(value) {
  if (Array.isArray(value)) return `[${value.map(literal).join(", ")}]`;
  if (value && typeof value === "object")
    return `{ ${Object.entries(value)
      .map(([name, inner]) => `${name}: ${literal(inner)}`)
      .join(", ")} }`;
  return [...DIRECTIONS, ...PERIODS, ...VALUES.Mood].includes(value) ? value : JSON.stringify(value);
}

/** A query over one type. Each argument is a literal or a variable, by chance. */
export function randomQuery(chance, root) {
  const declarations = [];
  const variables = {};
  let aliases = 0;

  function printed(args) {
    const parts = args.map(([name, type, value]) => {
      if (chance.oneIn(2)) return `${name}: ${literal(value)}`;
      const variable = `v${declarations.length}`;
      declarations.push(`$${variable}: ${type}`);
      variables[variable] = value;
      return `${name}: $${variable}`;
    });
    return parts.length > 0 ? `(${parts.join(", ")})` : "";
  }

  const input = (type) => [
    "input",
    `Read${type.name}Input`,
    randomFilter(chance, type, chance.pick([0, 1, 2, 3, 7])),
  ];
  const counts = (...names) => chance.some(names, 3).map((name) => [name, "Int", chance.below(4)]);
  const choice = (type) =>
    chance.some([input(type), ["order", `[Order${type.name}Input!]`, randomOrder(chance, type)]]);

  function totals(type) {
    const of = (aggregation, suits) => {
      const names = type.values.filter(({ scalar }) => suits(scalar)).map(({ name }) => name);
      return names.length > 0 ? [`${aggregation} { ${names.join(" ")} }`] : [];
    };
    const ranked = (scalar) => !UNRANKED.includes(scalar);
    const parts = [
      ...of("sum", (scalar) => SUMMED.includes(scalar)),
      ...of("avg", (scalar) => scalar === "Int"),
      ...of("min", ranked),
      ...of("max", ranked),
    ];
    return [chance.pick(["count", "__typename"]), ...chance.some(parts)].join(" ");
  }

  function many(name, type, depth, deep = false) {
    const bounds = (...names) => counts(...names, ...(deep ? ["depth"] : []));
    const verb = chance.pick(["read", "read", "read", "page", "aggregate", "group"]);
    if (verb === "read")
      return `${name(verb)}${printed([...choice(type), ...bounds("limit", "offset")])} ${row(type, depth)}`;
    if (verb === "aggregate")
      return `${name(verb)}${printed([...choice(type), ...bounds("limit", "offset")])} { ${totals(type)} }`;
    if (verb === "page") {
      const rows = chance.oneIn(2) ? `nodes ${row(type, depth)}` : `edges { node ${row(type, depth)} }`;
      return `${name(verb)}${printed([...choice(type), ...bounds("first", "last")])} { ${rows} totalCount pageInfo { hasNextPage hasPreviousPage } }`;
    }
    const field = chance.pick([
      ...type.values.filter(({ where }) => !where),
      ...type.sides.filter(({ list }) => !list),
    ]);
    const by = [
      "by",
      `[Group${type.name}Input!]!`,
      [{ [field.name]: field.scalar === "DateTime" ? chance.pick(PERIODS) : "VALUE" }],
    ];
    const having = ["having", `${type.name}AggregateInput`, { count: { gt: chance.below(2) } }];
    const key = `key { ${field.name} ${field.target ? row(field.target, depth) : ""} }`;
    return `${name(verb)}${printed([by, ...chance.some([input(type), having]), ...bounds("limit")])} { ${key} ${totals(type)} }`;
  }

  function row(type, depth) {
    const relation = ({ name, list, required, target, follows }) =>
      list
        ? many(
            (verb) => `a${aliases++}: ${verb === "read" ? name : `${name}_${verb}`}`,
            target,
            depth - 1,
            Boolean(follows),
          )
        : `a${aliases++}: ${name}${printed(required || !chance.oneIn(4) ? [] : [input(target)])} ${row(target, depth - 1)}`;
    const sides =
      depth === 0 || type.sides.length === 0
        ? []
        : depth > 2
          ? [chance.pick(type.sides)]
          : chance.some(type.sides, 3);
    const fields = [
      "id",
      ...chance.some(["__typename", ...type.values.map(({ name }) => name)]),
      ...sides.map(relation),
    ];
    return chance.oneIn(8) ? `{ ... on ${type.name} { ${fields.join(" ")} } id }` : `{ ${fields.join(" ")} }`;
  }

  const depth = chance.pick([0, 1, 2, 2, 3, 9]);
  const field = chance.oneIn(6)
    ? `get${root.name}${printed([["id", root.keyScalar, keyOf(root, chance.pick([0, 7, 5]))]])} ${row(root, depth)}`
    : many((verb) => verb + root.name, root, depth);
  return {
    query: `query ${declarations.length > 0 ? `(${declarations.join(", ")})` : ""} { ${field} }`,
    variables,
  };
}
