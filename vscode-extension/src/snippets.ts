import snippets from "../snippets.json";

/** The body of each of the extension's snippets, by its prefix. */
export const SNIPPETS = new Map(
  Object.values(snippets).map(({ prefix, body }) => [prefix, body.join("\n")]),
);
