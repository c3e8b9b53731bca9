/** What to append to the text of a `tl.toml` so that it lists a file. Nothing if it does already. */
export function tablesEntry(settings: string, relativePath: string): string | undefined {
  // `path` is a pattern, and a JSON string is one of TOML too.
  const line = `path = ${JSON.stringify(relativePath.replace(/[*?[\]{}]/g, "[$&]"))}`;
  if (settings.split(/\r?\n/).some((old) => old.trim() === line)) return undefined;
  const gap = settings.trim() === "" ? "" : settings.endsWith("\n") ? "\n" : "\n\n";
  return `${gap}[[tables]]\n${line}\n# outputs = ["fee"]\n# hit = "first"\n`;
}
