import type { StoredFile } from "./files";

/** The texts of `examples/` by their paths, which the build puts here. */
declare const EXAMPLES: Record<string, string>;

export const FIRST_EXAMPLE = "faulty/tickets.tl";

export const examplePaths = Object.keys(EXAMPLES).filter((path) => path !== "tl.toml");

/** The example, and then the files that it uses. */
export function example(path: string): StoredFile[] {
  const paths = new Set([path]);
  for (const user of paths) {
    const folder = user.slice(0, user.lastIndexOf("/") + 1);
    for (const [, used] of EXAMPLES[user]?.matchAll(/^use "(.+?)"/gm) ?? []) {
      paths.add(new URL(folder + (used ?? ""), "file:///").pathname.slice(1));
    }
  }
  return [...paths].map((it) => ({ path: it, text: EXAMPLES[it] ?? "" }));
}

export const NEW_TABLE = `table Fee(age: int in 0..120) -> (fee: decimal)
| rule  | age   || fee = |
|-------|-------||-------|
| Child | < 18  || 0     |
| Adult | >= 18 || 10    |
end
`;
