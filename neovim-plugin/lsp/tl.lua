local other_formats = require("tl.other_formats")

---@type vim.lsp.Config
return {
  cmd = { require("tl.server").find(), "lsp", "--stdio" },
  filetypes = { "tl", unpack(other_formats.FILETYPES) },
  root_dir = function(buffer, attach)
    if vim.bo[buffer].filetype ~= "tl" then
      if not (require("tl.options")("other_formats") and other_formats.may_hold_rules(buffer)) then
        return
      end
      other_formats.before_attach(buffer)
    end
    attach(vim.fs.root(buffer, "tl.toml") or vim.fs.root(buffer, ".git"))
  end,
  on_init = other_formats.restrict,
}
