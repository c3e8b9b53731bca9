local function detect(path, buffer)
  return require("tl.filetype").detect(path, buffer)
end

vim.filetype.add({ extension = { tl = detect, TL = detect, dmn = "xml" } })
