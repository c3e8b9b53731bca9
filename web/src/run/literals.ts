// Between what a form's field shows and the TL literal that it stands for.

import type { Variable } from "../protocol";

const ZEROS = new Map([
  ["bool", "false"],
  ["int", "0"],
  ["decimal", "0"],
  ["text", '""'],
  ["char", "#A"],
  ["date", 'date("2000-01-01")'],
  ["time", 'time("12:00:00")'],
  ["datetime", 'datetime("2000-01-01T12:00:00")'],
  ["any", "null"],
]);

export const isOptional = ({ type }: Variable): boolean => type.endsWith("?");

export const requiredType = ({ type }: Variable): string => type.replace(/\?$/, "");

export function firstValue(input: Variable): string {
  const zero = ZEROS.get(requiredType(input)) ?? (input.type.startsWith("{") ? "{}" : "");
  return input.example ?? input.choices?.[0] ?? zero;
}

/** Every value of an input that has few. */
export function choicesOf(input: Variable): string[] | undefined {
  const choices = input.choices ?? (input.type === "bool?" ? ["true", "false"] : undefined);
  return choices && isOptional(input) ? [...new Set([...choices, "null"])] : choices;
}

export function toLiteral(type: string, shown: string): string {
  if (type === "text") return JSON.stringify(shown);
  return type === "date" ? `date(${JSON.stringify(shown)})` : shown;
}

export function fromLiteral(type: string, literal: string): string {
  if (type !== "text" && type !== "date") return literal;
  try {
    return String(JSON.parse(literal.replace(/^date\((.*)\)$/, "$1")));
  } catch {
    return literal;
  }
}
