-- Finds the `tl` program, and turns on what Neovim leaves off for a language server.

local option = require("tl.options")

local M = {}

M.ADVICE = "Install it with `cargo install --locked --path .` in TL's source, "
  .. "or name it: vim.lsp.config('tl', { cmd = { '/path/to/tl', 'lsp' } })"

---Cargo's folder comes first, because Teal's compiler may be the `tl` on the PATH.
---@return string
function M.find()
  local installed = vim.fs.joinpath(vim.env.CARGO_HOME or vim.fs.normalize("~/.cargo"), "bin/tl")
  return vim.fn.executable(installed) == 1 and installed or "tl"
end

---@return string? program as configured, unless the command is a function
function M.program()
  local command = vim.lsp.config.tl.cmd
  return type(command) == "table" and command[1] or nil
end

---Neovim itself only writes to its log when a server's program is missing.
function M.warn_if_missing()
  local program = M.program()
  if program and vim.fn.executable(program) == 0 then
    vim.notify_once(("TL: `%s` was not found. %s"):format(program, M.ADVICE), vim.log.levels.WARN)
  end
end

---@param client vim.lsp.Client
---@param buffer integer
local function align_after_bar(client, buffer)
  local line, column = unpack(vim.api.nvim_win_get_cursor(0))
  local is_after_bar = vim.api.nvim_get_current_line():sub(column, column) == "|"
  if not is_after_bar or require("tl.cells").in_open_quote() then
    return
  end
  local tick = vim.b[buffer].changedtick
  local params = vim.lsp.util.make_position_params(0, client.offset_encoding)
  params.ch = "|"
  params.options = { tabSize = vim.fn.shiftwidth(), insertSpaces = true }
  client:request("textDocument/onTypeFormatting", params, function(_, edits)
    local has_gone_on = vim.api.nvim_get_current_buf() ~= buffer
      or vim.b.changedtick ~= tick
      or not vim.deep_equal(vim.api.nvim_win_get_cursor(0), { line, column })
    if edits and not has_gone_on then
      require("tl.cells").keeping_place(function()
        vim.lsp.util.apply_text_edits(edits, buffer, client.offset_encoding)
      end)
    end
  end, buffer)
end

---@param client vim.lsp.Client
---@param buffer integer
function M.on_attach(client, buffer)
  if vim.bo[buffer].filetype ~= "tl" then
    return require("tl.other_formats").on_attach(buffer)
  end
  local group = vim.api.nvim_create_augroup("tl.buffer." .. buffer, {})
  local function on(events, callback)
    vim.api.nvim_create_autocmd(events, { group = group, buffer = buffer, callback = callback })
  end

  if option("inlay_hints") then
    vim.lsp.inlay_hint.enable(true, { bufnr = buffer })
  end
  if option("code_lens") then
    on("DiagnosticChanged", function()
      vim.lsp.codelens.refresh({ bufnr = buffer })
    end)
  end
  if option("align") then
    on("InsertCharPre", function()
      if vim.v.char == "|" then
        vim.schedule(function()
          if vim.api.nvim_get_current_buf() == buffer then
            align_after_bar(client, buffer)
          end
        end)
      end
    end)
  end
  on("LspDetach", function(event)
    if event.data.client_id == client.id then
      vim.api.nvim_clear_autocmds({ group = group })
    end
  end)
end

return M
