// The commands of a grid's menu. Each one's key is its shortcut too.

import type { MenuItem } from "../menu";
import type { Role } from "../protocol";
import * as commands from "./commands";

interface Actions {
  run: (outcome: commands.Outcome) => void;
  openChoices: () => void;
  askHeading: (role: Role) => void;
  showInText: () => void;
}

export function menuItems(
  sheet: commands.Sheet,
  isTurned: boolean,
  { run, openChoices, askHeading, showInText }: Actions,
): MenuItem[] {
  const [back, forth, left, right] = isTurned
    ? (["Up", "Down", "Left", "Right"] as const)
    : (["Left", "Right", "Up", "Down"] as const);
  const command = (
    title: string,
    key: string | undefined,
    outcome: () => commands.Outcome,
  ): MenuItem => ({
    title,
    key,
    run: () => run(outcome()),
  });
  const addColumn = (role: Role): MenuItem => ({
    title: `Add ${role} column…`,
    run: () => askHeading(role),
  });
  return [
    {
      ...command("Add rule after", "Ctrl+Enter", () => commands.addRule(sheet, "below")),
      startsGroup: true,
    },
    command("Add rule before", "Ctrl+Shift+Enter", () => commands.addRule(sheet, "above")),
    command("Copy rule to a new one", undefined, () =>
      commands.addRule(sheet, "below", sheet.rows[sheet.selection.row]?.cells),
    ),
    command(`Move rule ${back.toLowerCase()}`, `Alt+${back}`, () => commands.moveRules(sheet, -1)),
    command(`Move rule ${forth.toLowerCase()}`, `Alt+${forth}`, () => commands.moveRules(sheet, 1)),
    command("Delete rule", "Ctrl+Delete", () => commands.deleteRules(sheet)),
    { ...addColumn("input"), startsGroup: true },
    addColumn("output"),
    ...(sheet.columns.at(-1)?.role !== "note" ? [addColumn("note")] : []),
    command(`Move column ${left.toLowerCase()}`, `Alt+${left}`, () =>
      commands.moveColumn(sheet, -1),
    ),
    command(`Move column ${right.toLowerCase()}`, `Alt+${right}`, () =>
      commands.moveColumn(sheet, 1),
    ),
    command("Delete column", undefined, () => commands.deleteColumn(sheet)),
    { title: "Pick a value", key: "Ctrl+Space", run: openChoices, startsGroup: true },
    command("Fill from the first rule", "Ctrl+D", () => commands.fillDown(sheet)),
    command("Clear", "Delete", () => commands.clear(sheet)),
    { title: "Show in the text", key: "F12", run: showInText },
  ];
}
