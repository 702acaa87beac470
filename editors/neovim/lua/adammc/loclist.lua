-- The shown trace in the location list of each window on its buffer.

local path = require('adammc.path')

local M = {}

---The lists that we made, by the window that has them.
---@type table<integer, { id: integer, buffer: integer }>
local lists = {}

---@param state? adammc.State
---@return vim.fn.setqflist.what
local function contents(state)
  local trace = state and state.trace
  if not state or not trace then
    return { title = 'adammc: no trace', items = {} }
  end
  local items = {}
  for _, step in ipairs(trace.steps) do
    local item = vim.lsp.util.locations_to_items({ step.location }, state.client.offset_encoding)[1]
    item.text = ('%s%d %s'):format(step.inLoop and '↻' or '#', step.number, path.describe(step))
    item.end_lnum, item.end_col, item.user_data = nil, nil, nil
    table.insert(items, item)
  end
  local subject = type(trace.spec) == 'string' and trace.spec or 'simulation'
  local title = ('%s: %s'):format(subject, trace.summary):gsub('%c', ' ')
  return { title = title, items = items, idx = math.max(1, trace.current.step) }
end

---@param window integer
---@return boolean
local function has_list(window)
  local list = lists[window]
  return list ~= nil and vim.api.nvim_win_is_valid(window) and vim.fn.getloclist(window, { id = list.id }).id ~= 0
end

---@param window integer
---@param buffer integer
local function add_list(window, buffer)
  vim.fn.setloclist(window, {}, ' ', { nr = '$', title = 'adammc' })
  lists[window] = { id = vim.fn.getloclist(window, { id = 0 }).id, buffer = buffer }
end

---Keeps our lists up to date. A trace gets one by itself only where it hides no other list.
---@param buffer integer
---@param state? adammc.State
function M.update(buffer, state)
  for _, window in ipairs(state and state.trace and vim.fn.win_findbuf(buffer) or {}) do
    if has_list(window) then
      lists[window].buffer = buffer
    elseif #vim.fn.getloclist(window) == 0 then
      add_list(window, buffer)
    end
  end
  for window, list in pairs(lists) do
    if not has_list(window) then
      lists[window] = nil
    elseif list.buffer == buffer then
      vim.fn.setloclist(window, {}, 'r', vim.tbl_extend('error', contents(state), { id = list.id }))
    end
  end
end

---Opens the list in the current window, on top of any other.
---@param buffer integer
---@param state adammc.State
function M.open(buffer, state)
  local window = vim.api.nvim_get_current_win()
  if not (has_list(window) and vim.fn.getloclist(window, { id = 0 }).id == lists[window].id) then
    add_list(window, buffer)
  end
  M.update(buffer, state)
  vim.cmd.lopen({ count = math.min(10, math.max(1, #state.trace.steps)) })
  vim.api.nvim_set_current_win(window)
end

return M
