-- DMN, CSV, TSV and Markdown files. The server checks them, and leaves their formatting, completion
-- and colours to the user's own tools.

local M = {}

M.FILETYPES = { "xml", "csv", "tsv", "markdown" }

local LINES_READ = 40
local OWN_OPTIONS = {
  formatexpr = "textDocument/rangeFormatting",
  omnifunc = "textDocument/completion",
}
local SERVED = {
  "did", "publishDiagnostics", "hover", "definition", "documentSymbol", "codeAction",
}

---Whether it is worth a server. Only that can tell whether `tl.toml` lists the file.
---@param buffer integer
---@return boolean
function M.may_hold_rules(buffer)
  if vim.bo[buffer].filetype ~= "xml" then
    return vim.fs.root(buffer, "tl.toml") ~= nil
  end
  local start = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, LINES_READ, false))
  return vim.endswith(vim.api.nvim_buf_get_name(buffer):lower(), ".dmn")
    or start:find("omg.org/spec/DMN/", 1, true) ~= nil
end

---Notes the options that Neovim is about to hand to the server.
---@param buffer integer
function M.before_attach(buffer)
  local options = {}
  for name in pairs(OWN_OPTIONS) do
    options[name] = vim.bo[buffer][name]
  end
  vim.b[buffer].tl_own_options = options
end

---@param buffer integer
function M.on_attach(buffer)
  for name, value in pairs(vim.b[buffer].tl_own_options or {}) do
    if #vim.lsp.get_clients({ bufnr = buffer, method = OWN_OPTIONS[name] }) == 0 then
      vim.bo[buffer][name] = value
    end
  end
end

---Makes the client deny, in these files, what it offers only for TL.
---@param client vim.lsp.Client
function M.restrict(client)
  local supports_method = client.supports_method
  client.supports_method = function(...)
    -- Plugins still call it without `self`, and with the buffer in a table.
    local method, buffer = select((...) == client and 2 or 1, ...)
    buffer = type(buffer) == "table" and buffer.bufnr or buffer
    local request = method:match("^textDocument/(.*)")
    local is_other = type(buffer) == "number"
      and vim.list_contains(M.FILETYPES, vim.bo[buffer].filetype)
    local is_served = not (request and is_other) or vim.iter(SERVED):any(function(start)
      return vim.startswith(request, start)
    end)
    return is_served and supports_method(...)
  end
end

return M
