import * as vscode from "vscode";
import type { Middleware } from "vscode-languageclient";

import { SNIPPETS } from "./snippets";

export const middleware: Middleware = {
  // The server has templates for editors without snippets. Here each would be listed twice.
  async provideCompletionItem(document, position, context, token, next) {
    const result = await next(document, position, context, token);
    const isOurs = ({ kind, label }: vscode.CompletionItem): boolean =>
      kind === vscode.CompletionItemKind.Snippet &&
      typeof label === "string" &&
      SNIPPETS.has(label.replace(/ table$/, ""));
    return Array.isArray(result) ? result.filter((item) => !isOurs(item)) : result;
  },
};
