import type { Composite, Scalar, ValueField } from "../../schema/model.ts";
import { builtInScalars } from "../../schema/scalars/built-in.ts";
import type { TypeRegistry } from "./type-registry.ts";
import { MEASURED, measuredFields, type Measured } from "./members.ts";

export const MEASURE_NOUNS: Record<Measured, string> = {
  sum: "sum",
  avg: "average",
  min: "smallest value",
  max: "largest value",
};

/** The scalar of an aggregate's result. A sum may outgrow what it sums. */
export function measureScalar(aggregation: Measured, field: ValueField): Scalar {
  const { storage } = field.column;
  if (aggregation === "min" || aggregation === "max" || storage === "decimal") return field.type as Scalar;
  return storage === "bigint" && aggregation === "sum" ? builtInScalars.Decimal : builtInScalars.Float;
}

/** The aggregations that suit some field of a type, each with those fields. */
export function measuresOf(registry: TypeRegistry, type: Composite): [Measured, ValueField[]][] {
  return MEASURED.map((aggregation): [Measured, ValueField[]] => [
    aggregation,
    measuredFields(type, aggregation, registry.audience.system).filter((field) => registry.shows(field)),
  ]).filter(([, fields]) => fields.length > 0);
}
