-- Motions among a grid's cells. They read the lines themselves, and so need no server or parser.

local M = {}

---@class tl.Cell
---@field bar integer the column of the bar before it, from 1
---@field text string all that stands between its bars

---@param line string
---@param at integer
---@return integer last the end of the text, quoted name or character at `at`, else `at`
local function end_of_quoted(line, at)
  if line:sub(at, at) ~= '"' then
    return select(2, line:find("^`[^`]+`", at)) or select(2, line:find("^#[^%s|]", at)) or at
  end
  local mark = line:find('["\\]', at + 1)
  while mark and line:sub(mark, mark) == "\\" do
    mark = line:find('["\\]', mark + 2)
  end
  return mark or at
end

---@param line string
---@return integer[] columns from 1
local function bars_of(line)
  local bars = {}
  local at = line:find("^%s*|") and line:find("|")
  while at do
    if line:sub(at, at) == "|" then
      table.insert(bars, at)
      if line:find("^%s*//", at + 1) then
        break
      end
    end
    at = line:find('[|"`#]', end_of_quoted(line, at) + 1)
  end
  return bars
end

---The cells that one can write in: none in a row of dashes, and not the `||` of a turned grid.
---@param line string
---@return tl.Cell[]
local function cells_of(line)
  local cells = {}
  local bars = line:find("^%s*|%s*:?%-%-[-|:+%s]*$") and {} or bars_of(line)
  for i, bar in ipairs(bars) do
    local text = line:sub(bar + 1, (bars[i + 1] or #line + 1) - 1)
    if text ~= "" and (bars[i + 1] or text:find("%S") and not text:find("^%s*//")) then
      table.insert(cells, { bar = bar, text = text })
    end
  end
  return cells
end

---@param cell tl.Cell
---@return integer first, integer last the columns of its content, or of the place to type
local function content_of(cell)
  local first = cell.text:find("%S") or math.min(2, #cell.text)
  local last = cell.text:find("%S%s*$")
  return cell.bar + first, cell.bar + (last or first)
end

---@param cells tl.Cell[]
---@return integer index of the cursor's cell, or 0 before the first
local function index_at_cursor(cells)
  local column = vim.fn.col(".")
  return #vim.tbl_filter(function(cell)
    return cell.bar < column
  end, cells)
end

---Goes to the next (1) or previous (-1) cell of the grid.
---@param step 1|-1
---@return boolean moved
function M.move(step)
  local row = vim.fn.line(".")
  local cells = cells_of(vim.fn.getline(row))
  local index = index_at_cursor(cells) + step
  while not cells[index] do
    local line = vim.fn.getline(row)
    if not (line:find("^%s*|") or line:find("^%s*//")) then
      return false
    end
    row = row + step
    cells = cells_of(vim.fn.getline(row))
    index = step > 0 and 1 or #cells
  end
  vim.fn.cursor(row, (content_of(cells[index])))
  return true
end

---Selects the content of the cursor's cell.
function M.select()
  local cells = cells_of(vim.api.nvim_get_current_line())
  local cell = cells[math.max(1, index_at_cursor(cells))]
  if not cell then
    return
  end
  local first, last = content_of(cell)
  if vim.fn.mode():find("^[vV\22]") then
    vim.cmd.normal({ vim.keycode("<Esc>"), bang = true })
  end
  vim.fn.cursor(0, first)
  vim.cmd.normal({ "v", bang = true })
  vim.fn.cursor(0, last + (vim.o.selection == "exclusive" and 1 or 0))
end

---@return boolean
function M.in_grid()
  return vim.api.nvim_get_current_line():find("^%s*|") ~= nil
end

---Whether the bar before the cursor stands in a text or a name whose quote is still open.
---@return boolean
function M.in_open_quote()
  local before = vim.api.nvim_get_current_line():sub(1, vim.fn.col(".") - 1)
  local at = before:find('["`#]')
  while at do
    local last = end_of_quoted(before, at)
    if last == at and before:sub(at, at) ~= "#" then
      return true
    end
    at = before:find('["`#]', last + 1)
  end
  return false
end

---Runs `align`, and then puts the cursor back behind the bar that it followed.
---@param align fun()
function M.keeping_place(align)
  local row = vim.fn.line(".")
  local count = #bars_of(vim.api.nvim_get_current_line():sub(1, vim.fn.col(".") - 1))
  align()
  local bar = bars_of(vim.fn.getline(row))[count]
  if bar then
    vim.fn.cursor(row, bar + 1)
  end
end

return M
