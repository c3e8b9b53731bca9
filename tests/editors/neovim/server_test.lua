local function open_ticket(editor)
  editor:open("ticket.tl")
  editor:expect_findings({ "ambiguous-rules" })
end

return function(test)
  test("the ambiguity is shown on its row, with its input", function(editor)
    open_ticket(editor)
    local finding = "vim.diagnostic.get(0, { severity = vim.diagnostic.severity.WARN })[1]"
    editor:expect(finding .. ".lnum", 3)
    editor:expect_within(finding .. ".message", "age = 65")
  end)

  test("CTRL-] jumps from a goto to its label", function(editor)
    open_ticket(editor)
    editor:type("/goto pack/e<CR><C-]>")
    editor:expect_cursor_at("pack: items")
  end)

  test("an eval line shows its value, and a table its code lens", function(editor)
    open_ticket(editor)
    editor:expect_within("vim.inspect(vim.lsp.inlay_hint.get({ bufnr = 0 }))", "42")
    editor:expect_within("vim.inspect(vim.lsp.codelens.get(0))", "3 rules")
  end)

  test("a typed fault is seen, and a quick fix fixes it", function(editor)
    open_ticket(editor)
    editor:type("/>= 65<CR>ci|> 70<Esc>")
    editor:expect_findings({ "missing-rule" })
    editor:run([[
      vim.diagnostic.jump({ count = 1, severity = vim.diagnostic.severity.WARN })
      vim.lsp.buf.code_action({ apply = true, filter = function(action)
        return action.isPreferred
      end })
    ]])
    editor:expect_text("(65..70]")
    editor:expect_cursor_at("?")
    editor:type("r9")
    editor:expect_findings({})
  end)

  test("renaming a label renames its jumps", function(editor)
    open_ticket(editor)
    editor:type("/goto pack/e<CR>grn")
    editor:expect("vim.fn.mode()", "c")
    editor:type("<C-u>fill<CR>")
    editor:expect_text("| fill: items")
    editor:expect_text("| goto fill")
  end)

  test("typing a bar aligns the grid, and typing goes on behind it", function(editor)
    open_ticket(editor)
    editor:type("13Go| Overflow |")
    editor:expect_text("| Full     | > 6")
    editor:type(" 7<Esc>")
    editor:expect_text("| Overflow | 7")
  end)

  for _, pause in ipairs({ 0, 40 }) do
    test(("a table is typed at %d ms a key, and undone at once"):format(pause), function(editor)
      local lines = {
        "table Ship(tier: text, kg: decimal) -> (fee: decimal)",
        "| rule | tier | kg || fee = |",
        "|---|---|---||---|",
        '| Light | "a|b" | <= 10 || 4.90 |',
        '| Middle | "a|b" | (10..20] || 511 |',
        "| else | | || 0 |",
        "end",
      }
      editor:open("new.tl", {})
      editor:expect("#vim.lsp.get_clients({ bufnr = 0 })", 1)
      for key in ("i" .. table.concat(lines, "\r") .. "\27"):gmatch(".") do
        editor:type(key == "<" and "<lt>" or key)
        vim.wait(pause)
      end
      local without_padding = [[table.concat(vim.fn.getline(1, "$"), "\n")
        :gsub(" +", " "):gsub("%-%-+", "---")]]
      editor:expect("(" .. without_padding .. ")", table.concat(lines, "\n"))
      editor:type("u")
      editor:expect([[vim.fn.getline(1, "$")]], { "" })
    end)
  end
end
