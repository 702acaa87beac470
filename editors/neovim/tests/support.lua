local M = {}

---How long anything may take on a slow, busy machine.
local PATIENCE_MS = (tonumber(vim.env.ADAMMC_TEST_PATIENCE) or 120) * 1000

M.plugin = vim.fs.dirname(vim.fs.dirname(vim.fs.abspath(arg[0])))
M.root = vim.fs.normalize(M.plugin .. '/../..')
M.notifications = {}

vim.notify = function(message)
  table.insert(M.notifications, message)
end

function M.equal(actual, expected)
  if not vim.deep_equal(actual, expected) then
    error(('expected %s\n     got %s'):format(vim.inspect(expected), vim.inspect(actual)), 2)
  end
end

---Waits until `read` gives `expected`, or a text that matches that pattern.
function M.becomes(read, expected)
  local actual
  local arrived = vim.wait(PATIENCE_MS, function()
    actual = read()
    if type(expected) == 'string' then
      return (actual or ''):match(expected) ~= nil
    end
    return vim.deep_equal(actual, expected)
  end, 20)
  if not arrived then
    local seen = vim.inspect({ actual, notifications = M.notifications })
    error(('waited for %s\n but got %s'):format(vim.inspect(expected), seen), 2)
  end
end

function M.use_plugin(settings)
  vim.opt.runtimepath:append(M.plugin)
  settings = vim.tbl_extend('keep', settings, { live = false, timeoutSeconds = 0 })
  vim.lsp.config('adammc', { init_options = settings, settings = { adammc = settings } })
  require('adammc').setup()
end

function M.write(name, lines)
  local file = vim.fs.joinpath(vim.fs.dirname(vim.fn.tempname()), name)
  vim.fn.writefile(lines, file)
  return file
end

function M.edit(file)
  vim.cmd.edit({ args = { file }, magic = { file = false } })
end

function M.open_example(name)
  M.edit(M.write(name, vim.fn.readfile(M.root .. '/examples/' .. name)))
end

---The number of the first line that has `text`.
function M.line_of(text)
  for number, line in ipairs(vim.fn.getline(1, '$')) do
    if line:find(text, 1, true) then
      return number
    end
  end
  error('no line has ' .. text)
end

function M.replace(text, replacement)
  local number = M.line_of(text)
  local first, last = vim.fn.getline(number):find(text, 1, true)
  vim.api.nvim_buf_set_text(0, number - 1, first - 1, number - 1, last, { replacement })
end

local function extmarks()
  return vim.api.nvim_buf_get_extmarks(0, -1, 0, -1, { details = true })
end

---What `pick` finds in the details of the buffer's extmarks, from the top.
function M.collect(pick)
  local found = {}
  for _, mark in ipairs(extmarks()) do
    found[#found + 1] = pick(mark[4], mark[2] + 1, mark[3]) or nil
  end
  return found
end

---The pieces of source that have a highlight group.
function M.highlighted(group)
  return M.collect(function(details, line, column)
    return details.hl_group == group
      and vim.api.nvim_buf_get_text(0, line - 1, column, details.end_row, details.end_col, {})[1]
  end)
end

function M.signs()
  return table.concat(M.collect(function(details)
    return (details.sign_hl_group or ''):match('^Adammc') and vim.trim(details.sign_text)
  end))
end

---The virtual text after the line that has `text`.
function M.after(text)
  local number = M.line_of(text)
  return table.concat(M.collect(function(details, line)
    local chunks = line == number and details.virt_text
    return chunks and table.concat(vim.tbl_map(function(chunk)
      return chunk[1]
    end, chunks))
  end))
end

---The text of all virtual lines, from the top.
function M.notes()
  local lines = vim.iter(M.collect(function(details)
    return details.virt_lines
  end))
  return (
    lines
      :flatten(2)
      :map(function(chunk)
        return chunk[1]
      end)
      :join(' ')
      :gsub('%s+', ' ')
  )
end

---Runs the first lens of the line that has `text`, as a user would.
function M.run_lens(text)
  vim.ui.select = function(items, _, choose)
    choose(items[1])
  end
  vim.fn.cursor(M.line_of(text), 1)
  vim.lsp.codelens.run()
end

return M
