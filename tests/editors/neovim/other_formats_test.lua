local OVERLAP = [[vim.iter(vim.diagnostic.get(0)):filter(function(finding)
  return finding.code == "ambiguous-rules"
end):map(function(finding)
  return vim.fn.getline(finding.lnum + 1):sub(finding.col + 1, finding.end_col)
end):totable()]]

local function is_one_of(cells)
  return function(found)
    return #found == 1 and vim.list_contains(cells, found[1])
  end
end

return function(test)
  test("an overlap in DMN stands at its cell, and goes when that is corrected", function(editor)
    editor:open("discount.dmn")
    editor:expect(OVERLAP, is_one_of({ "&lt;= 100", "&gt;= 100" }))
    editor:expect("{ vim.bo.filetype, vim.bo.formatexpr }", { "xml", "xmlformat#Format()" })
    editor:expect([[#vim.lsp.get_clients({ bufnr = 0, method = "textDocument/formatting" })]], 0)
    editor:type("/&gt;=/e<CR>x")
    editor:expect(OVERLAP, {})
  end)

  test("an overlap in a listed CSV file stands at its cell, and a fix corrects it", function(editor)
    editor:write("tl.toml", { "[[tables]]", 'path = "rates.csv"' })
    editor:open("rates.csv")
    editor:expect(OVERLAP, is_one_of({ "<= 5", ">= 5" }))
    editor:type("/>= 5<CR>")
    editor:expect_cursor_at(">= 5")
    editor:run([[vim.lsp.buf.code_action({ apply = true, filter = function(action)
      return vim.startswith(action.title, "Narrow `R2` to `> 5`")
    end })]])
    editor:expect_text("home,> 5,8.50,\n")
    editor:expect(OVERLAP, {})
  end)

  test("other files start no server", function(editor)
    editor:open("rates.csv")
    editor:open("pom.xml", { "<project/>" })
    editor:open("ticket.tl")
    editor:expect_findings({ "ambiguous-rules" })
    editor:expect("#vim.lsp.get_buffers_by_client_id(vim.lsp.get_clients()[1].id)", 1)
  end)
end
