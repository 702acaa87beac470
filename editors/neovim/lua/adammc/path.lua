-- The shown trace as extmarks, also in the imported files that it runs through.

local M = {}

---Beyond this many, the numbers of the steps on one line are cut short.
local MOST_NUMBERS = 6

---For each buffer with a trace, the buffers that it has marked.
---@type table<integer, table<integer, true>>
local marked_buffers = {}

---@param owner integer
---@return integer
local function namespace_of(owner)
  return vim.api.nvim_create_namespace('adammc.path.' .. owner)
end

---@param owner integer
---@param encoding string
---@param location lsp.Location
---@param options vim.api.keyset.set_extmark
local function mark(owner, encoding, location, options)
  local buffer = vim.uri_to_bufnr(location.uri)
  local from, to = location.range.start, location.range['end']
  if not vim.api.nvim_buf_is_loaded(buffer) or to.line >= vim.api.nvim_buf_line_count(buffer) then
    return
  end
  ---@param position lsp.Position
  local function column(position)
    local line = vim.api.nvim_buf_get_lines(buffer, position.line, position.line + 1, true)[1]
    return vim.str_byteindex(line, encoding, position.character, false)
  end
  if options.hl_group then
    options.end_row, options.end_col = to.line, column(to)
  end
  marked_buffers[owner][buffer] = true
  vim.api.nvim_buf_set_extmark(buffer, namespace_of(owner), from.line, column(from), options)
end

---@param step adammc.Step
---@return string
function M.describe(step)
  local text = step.detail == '' and step.title or (step.title .. ': ' .. step.detail)
  return (text:gsub('%c', ' '))
end

---The steps, grouped by the line that they are on.
---@param steps adammc.Step[]
---@return table<string, adammc.Step[]>
local function by_line(steps)
  local lines = {}
  for _, step in ipairs(steps) do
    local key = step.location.range.start.line .. ' ' .. step.location.uri
    lines[key] = lines[key] or {}
    table.insert(lines[key], step)
  end
  return lines
end

---@param steps adammc.Step[]
---@return [string, string][]
local function numbers(steps)
  local chunks = {}
  for _, step in ipairs(vim.list_slice(steps, 1, MOST_NUMBERS)) do
    local text = (step.inLoop and ' ↻%d' or ' #%d'):format(step.number)
    table.insert(chunks, { text, step.inLoop and 'AdammcLoopText' or 'AdammcPrefixText' })
  end
  if #steps > MOST_NUMBERS then
    table.insert(chunks, { ' …', 'AdammcPrefixText' })
  end
  return chunks
end

---@param owner integer the buffer whose trace this is
---@param state? adammc.State
function M.draw(owner, state)
  for buffer in pairs(marked_buffers[owner] or {}) do
    if vim.api.nvim_buf_is_valid(buffer) then
      vim.api.nvim_buf_clear_namespace(buffer, namespace_of(owner), 0, -1)
    end
  end
  local trace = state and state.trace
  marked_buffers[owner] = trace and {}
  if not state or not trace then
    return
  end
  local function add(location, options)
    mark(owner, state.client.offset_encoding, location, options)
  end

  for _, step in ipairs(trace.steps) do
    for _, location in ipairs({ step.location, unpack(step.related) }) do
      local group, priority = 'AdammcPrefix', 200
      if step.inLoop then
        group, priority = 'AdammcLoop', 201
      end
      add(location, { hl_group = group, priority = priority })
    end
  end
  for _, steps in pairs(by_line(trace.steps)) do
    add(steps[1].location, { virt_text = numbers(steps), hl_mode = 'combine' })
  end
  for _, item in ipairs(trace.current.marking) do
    add(item.location, { hl_group = 'AdammcMarked', priority = 199 })
  end
  for _, chain in ipairs(trace.current.chains) do
    add(chain.place.location, { hl_group = 'AdammcChain', priority = 202 })
  end
  local step = trace.steps[trace.current.step]
  if step then
    local indent = (' '):rep(4)
    local text = ('%s└ step %d: %s'):format(indent, step.number, M.describe(step))
    add(step.location, {
      line_hl_group = 'AdammcCurrent',
      sign_text = '▶',
      sign_hl_group = 'AdammcCurrentText',
      virt_lines = { { { text, 'AdammcCurrentText' } } },
    })
  end
end

return M
