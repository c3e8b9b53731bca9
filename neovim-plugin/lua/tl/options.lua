local DEFAULTS = {
  align = true,
  build_parser = true,
  code_lens = true,
  inlay_hints = true,
  keymaps = true,
  other_formats = true,
  server = true,
}

---Reads one of the switches in `vim.g.tl`.
---@param name string
---@return boolean
return function(name)
  return vim.tbl_extend("force", DEFAULTS, vim.g.tl or {})[name]
end
