// JavaScript's values and TL's. `src/wire.rs` is the other side, and describes the format.

/** A result. `D` is what a decimal is given as. An int is a `bigint` only past 2⁵³. */
export type Value<D = string> =
  null | boolean | number | bigint | string | D | Value<D>[] | { [field: string]: Value<D> };

/** Makes a number of the caller's choice from a decimal's digits, such as `"12.50"`. */
export type DecimalReader<D> = (digits: string) => D;

/** @internal */
export type Wire = null | boolean | number | string | Wire[];

const deepest = 64;

/** @internal `isNeeded` says of a field of the outermost object whether its value matters. */
export function encode(
  value: unknown,
  isNeeded: (field: string) => boolean = () => true,
  enclosing: object[] = [],
): Wire {
  switch (typeof value) {
    case "undefined":
      return null;
    case "boolean":
      return value;
    case "string":
      return /\p{Surrogate}/u.test(value) ? unusable("a text with half a surrogate pair") : value;
    case "bigint":
      return ["number", String(value)];
    case "number":
      if (Number.isSafeInteger(value)) return value;
      if (Number.isInteger(value)) return unusable(`${value}, which may have lost digits`);
      return ["number", String(value)];
    case "object":
      if (value === null) return null;
      if (enclosing.includes(value)) return unusable("a value that holds itself");
      if (enclosing.length > deepest) return unusable(`nested more than ${deepest} deep`);
      return encodeObject(value, isNeeded, [...enclosing, value]);
    default:
      return unusable(`a ${typeof value}`);
  }
}

function encodeObject(value: object, isNeeded: (field: string) => boolean, path: object[]): Wire {
  const inner = (part: unknown): Wire => encode(part, undefined, path);
  if (value instanceof Date) return unusable("a Date, whose day depends on the time zone");
  if (Array.isArray(value) || value instanceof Set) return ["list", ...Array.from(value, inner)];
  // So the decimals of libraries, and Temporal's dates, come as their texts.
  if ("toJSON" in value && typeof value.toJSON === "function") {
    return encode((value.toJSON as () => unknown)(), isNeeded, path);
  }
  const fields: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
  const record: Wire = ["record"];
  for (const [key, part] of fields) {
    const name = String(key).replace(/\p{Surrogate}/gu, "\ufffd");
    if (part !== undefined) record.push(name, isNeeded(name) ? inner(part) : null);
  }
  return record;
}

function unusable(what: string): Wire {
  return ["unusable", what];
}

/** @internal */
export function decode<D>(wire: Wire, decimal: DecimalReader<D>): Value<D> {
  if (!Array.isArray(wire)) return wire;
  switch (wire[0]) {
    case "number":
      return decimal(wire[1] as string);
    case "bigint":
      return BigInt(wire[1] as string);
    case "json":
      return parseExactly(wire[1] as string, decimal);
    case "list":
      return wire.slice(1).map((part) => decode(part, decimal));
    default:
      return decodeRecord(wire, decimal);
  }
}

/** @internal */
export function decodeRecord<D>(wire: Wire, decimal: DecimalReader<D>): Record<string, Value<D>> {
  const parts = wire as Wire[];
  const fields: [string, Value<D>][] = [];
  for (let at = 1; at < parts.length; at += 2) {
    fields.push([parts[at] as string, decode(parts[at + 1] ?? null, decimal)]);
  }
  // Unlike an assignment, this takes `__proto__` for a field like any other.
  return Object.fromEntries(fields);
}

/** `JSON.parse` would make floats, so each number and text first becomes a text with a mark. */
function parseExactly<D>(json: string, decimal: DecimalReader<D>): Value<D> {
  const marked = json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|[-\d][-+\d.eE]*/g, (token) =>
    token.startsWith('"') ? `"t${token.slice(1)}` : `"n${token}"`,
  );
  const restore = (value: unknown): Value<D> => {
    if (typeof value === "string")
      return value[0] === "n" ? decimal(value.slice(1)) : value.slice(1);
    if (typeof value !== "object" || value === null) return value as boolean | null;
    if (Array.isArray(value)) return value.map(restore);
    return Object.fromEntries(
      Object.entries(value).map(([key, it]) => [key.slice(1), restore(it)]),
    );
  };
  return restore(JSON.parse(marked));
}
