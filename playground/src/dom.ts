/** A string among the children stays text. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** A message, with what it has in backticks as code. */
export const withCode = (message: string): (Node | string)[] =>
  message.split(/`([^`]+)`/).map((part, at) => (at % 2 ? element("code", {}, part) : part));

export function byId(id: string): HTMLElement {
  const found = document.getElementById(id);
  if (!found) throw new Error(`the page has no #${id}`);
  return found;
}

export function say(text: string): void {
  byId("status").textContent = text;
}

export const messageOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

/** Starts the work, and shows why if it fails. */
export function attempt(work: Promise<unknown>): void {
  work.catch((error: unknown) => say(messageOf(error)));
}
