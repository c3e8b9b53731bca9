// Tests and properties in the Testing view, and the rules that the tests reach as coverage.

import * as vscode from "vscode";

import type { Range } from "../../web/src/protocol";
import { messageOf, type Server } from "./server";

/** The result of `tl/tests`, which docs/protocol.md explains. */
interface Tests {
  tests: { name: string; range: Range; status?: Status | null; message?: string | null }[];
  coverage: { uri: string; range: Range; count: number }[];
}

type Status = "passed" | "failed" | "undecided" | "broken";

const PAUSE_MS = 400;

const rangeOf = ({ start, end }: Range): vscode.Range =>
  new vscode.Range(start.line, start.character, end.line, end.character);

export class Testing implements vscode.Disposable {
  private readonly controller = vscode.tests.createTestController("tl", "TL");
  private readonly details = new WeakMap<vscode.FileCoverage, vscode.StatementCoverage[]>();
  private readonly timers = new Map<string, NodeJS.Timeout>();
  private readonly listeners: vscode.Disposable;

  constructor(private readonly server: Server) {
    const { controller } = this;
    const { Run, Coverage } = vscode.TestRunProfileKind;
    const run = (request: vscode.TestRunRequest, token: vscode.CancellationToken): Promise<void> =>
      this.run(request, token);
    controller.createRunProfile("Run", Run, run, true);
    controller.createRunProfile("Rule coverage", Coverage, run, true).loadDetailedCoverage = (
      _,
      file,
    ) => Promise.resolve(this.details.get(file) ?? []);
    controller.resolveHandler = controller.refreshHandler = () => this.listAll();

    const watcher = vscode.workspace.createFileSystemWatcher("**/*.tl");
    const onDocument = ({ uri, languageId }: vscode.TextDocument): void => {
      if (languageId === "tl" && uri.scheme === "file") this.listSoon(uri);
    };
    this.listeners = vscode.Disposable.from(
      controller,
      watcher,
      watcher.onDidCreate((uri) => this.listSoon(uri)),
      watcher.onDidChange((uri) => this.listSoon(uri)),
      watcher.onDidDelete((uri) => controller.items.delete(uri.toString())),
      server.onDidStart(() => vscode.workspace.textDocuments.forEach(onDocument)),
      vscode.workspace.onDidOpenTextDocument(onDocument),
      vscode.workspace.onDidChangeTextDocument(({ document }) => onDocument(document)),
    );
  }

  dispose(): void {
    this.timers.forEach(clearTimeout);
    this.listeners.dispose();
  }

  private listSoon(uri: vscode.Uri): void {
    clearTimeout(this.timers.get(uri.toString()));
    this.timers.set(
      uri.toString(),
      setTimeout(() => void this.list(uri), PAUSE_MS),
    );
  }

  private async listAll(): Promise<void> {
    for (const uri of await vscode.workspace.findFiles("**/*.tl", "**/node_modules/**"))
      await this.list(uri);
  }

  private async list(uri: vscode.Uri): Promise<void> {
    const answer = await this.server
      .request<Tests | null>("tl/tests", uri, {})
      .catch(() => undefined);
    if (answer !== undefined) this.show(uri, answer?.tests ?? []);
  }

  /** Gives the item of each test. An item is known by its text, so it keeps its result as lines move. */
  private show(uri: vscode.Uri, tests: Tests["tests"]): vscode.TestItem[] {
    const { controller } = this;
    const id = uri.toString();
    const file =
      controller.items.get(id) ??
      controller.createTestItem(id, vscode.workspace.asRelativePath(uri), uri);
    const seen = new Map<string, number>();
    const items = tests.map(({ name, range }) => {
      seen.set(name, (seen.get(name) ?? 0) + 1);
      const id = `${seen.get(name) ?? 0} ${name}`;
      const item = file.children.get(id) ?? controller.createTestItem(id, name, uri);
      item.range = rangeOf(range);
      return item;
    });
    if (items.length > 0) controller.items.add(file);
    else controller.items.delete(id);
    file.children.replace(items);
    return items;
  }

  private async run(
    request: vscode.TestRunRequest,
    token: vscode.CancellationToken,
  ): Promise<void> {
    if (!request.include) await this.listAll();
    const run = this.controller.createTestRun(request);
    const chosen = request.include ?? [...this.controller.items].map(([, file]) => file);
    const isAmong = (
      items: readonly vscode.TestItem[] | undefined,
      item: vscode.TestItem,
    ): boolean => items?.some((other) => other === item || other === item.parent) ?? false;
    const coverage = request.profile?.kind === vscode.TestRunProfileKind.Coverage;
    const counts = new Map<string, Map<string, vscode.StatementCoverage>>();

    for (const file of new Set(chosen.map((item) => item.parent ?? item))) {
      const wanted = [...file.children]
        .map(([, item]) => item)
        .filter((item) => isAmong(chosen, item) && !isAmong(request.exclude, item));
      if (!file.uri || token.isCancellationRequested) continue;
      wanted.forEach((item) => run.started(item));
      try {
        const lines = wanted.map((item) => item.range?.start.line);
        const answer = await this.server.request<Tests | null>(
          "tl/tests",
          file.uri,
          { run: lines, coverage },
          token,
        );
        const items = answer ? this.show(file.uri, answer.tests) : [];
        answer?.tests.forEach((test, i) => items[i] && report(run, items[i], test));
        for (const { uri, range, count } of answer?.coverage ?? []) {
          const rules = counts.get(uri) ?? new Map<string, vscode.StatementCoverage>();
          const before = Number(rules.get(JSON.stringify(range))?.executed ?? 0);
          counts.set(
            uri,
            rules.set(
              JSON.stringify(range),
              new vscode.StatementCoverage(before + count, rangeOf(range)),
            ),
          );
        }
      } catch (error) {
        wanted.forEach((item) => run.errored(item, new vscode.TestMessage(messageOf(error))));
      }
    }
    for (const [uri, rules] of counts) {
      const file = vscode.FileCoverage.fromDetails(vscode.Uri.parse(uri), [...rules.values()]);
      this.details.set(file, [...rules.values()]);
      run.addCoverage(file);
    }
    run.end();
  }
}

function report(
  run: vscode.TestRun,
  item: vscode.TestItem,
  { status, message }: Tests["tests"][number],
): void {
  const why = new vscode.TestMessage(message ?? "");
  if (item.uri && item.range) why.location = new vscode.Location(item.uri, item.range);
  if (status === "passed") run.passed(item);
  else if (status === "failed") run.failed(item, why);
  else if (status) run.errored(item, why);
}
