// Keeps keys in the order in which they were pressed.
//
// VS Code types a character at once, but a key that is bound to an extension's command takes a round
// trip to the extension's process. After `Tab 5 1 1`, the `5` may land in the old cell. So while a TL
// file is active, characters take the same trip, through the overridable `type` command, and wait
// for the keys before them. `package.json` sends Backspace, the arrows, undo and save this way too.

import * as vscode from "vscode";

/** Each has a `default:` twin. Those of input methods must not overtake `type` either. */
const TYPING_COMMANDS = [
  "type",
  "replacePreviousChar",
  "compositionType",
  "compositionStart",
  "compositionEnd",
  "paste",
  "cut",
];

/** A key that is on its way when the commands are given back would be lost. */
const QUIET_MS = 3000;

const WARM_UP = Symbol("warm up");

/**
 * Registers the command of a key. VS Code holds back a command's first call while it looks for
 * extensions to start, and later keys would overtake that one. So the first call is made here.
 */
export function registerKey(
  command: string,
  handle: (args: never) => Promise<unknown>,
): vscode.Disposable {
  const registration = vscode.commands.registerCommand(command, (args: unknown) =>
    args === WARM_UP ? undefined : handle(args as never),
  );
  void vscode.commands.executeCommand(command, WARM_UP);
  return registration;
}

/** Gives `true` if it has dealt with the typed text. */
export type Interceptor = (text: string) => Promise<boolean>;

export class KeyQueue implements vscode.Disposable {
  private last: Promise<unknown> = Promise.resolve();
  private overrides: vscode.Disposable[] = [];
  private readonly called = new Set<string>();
  private release: NodeJS.Timeout | undefined;

  constructor(private readonly intercept: Interceptor) {}

  /** Runs `job` after all earlier keys, and ahead of all later ones. */
  run<Result>(job: () => Result | PromiseLike<Result>): Promise<Result> {
    const result = this.last.then(job);
    this.last = result.catch(() => undefined);
    return result;
  }

  forward(command: string): Promise<void> {
    return this.run(() => this.send(command));
  }

  setWanted(isWanted: boolean): void {
    clearTimeout(this.release);
    this.release = isWanted ? undefined : setTimeout(() => this.dispose(), QUIET_MS);
    if (!isWanted || this.overrides.length > 0 || hasModalEditing()) return;
    try {
      for (const command of TYPING_COMMANDS) {
        const handle = (args?: { text?: string }): Promise<void> => this.receive(command, args);
        this.overrides.push(registerKey(command, handle));
      }
      void vscode.commands.executeCommand("setContext", "tl.keysInOrder", true);
    } catch {
      // Only one extension can have these commands, and another was first.
      this.dispose();
    }
  }

  dispose(): void {
    clearTimeout(this.release);
    vscode.Disposable.from(...this.overrides.splice(0)).dispose();
    void vscode.commands.executeCommand("setContext", "tl.keysInOrder", false);
  }

  private receive(command: string, args?: { text?: string }): Promise<void> {
    this.release?.refresh();
    return this.run(async () => {
      if (command === "type" && (await this.intercept(args?.text ?? ""))) return;
      await this.send(`default:${command}`, args);
    });
  }

  /** After their first call, commands reach the editor in order, and later keys need not wait. */
  private async send(command: string, ...args: unknown[]): Promise<void> {
    const done = vscode.commands.executeCommand(command, ...args);
    if (!this.called.has(command)) await done;
    this.called.add(command);
  }
}

/** Vim and its kin need `type` themselves, and may start later than this extension. */
function hasModalEditing(): boolean {
  return vscode.extensions.all.some(({ id, packageJSON }) => {
    const { activationEvents } = packageJSON as { activationEvents?: string[] };
    const isModal = /vim|modal|kakoune|helix|\.dance$/i.test(id);
    return isModal || (activationEvents?.includes("onCommand:type") ?? false);
  });
}
