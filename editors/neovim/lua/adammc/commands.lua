-- The subcommands of :Adammc.

local buffers = require('adammc.buffers')

local M = {}

---@class adammc.Call
---@field buffer integer
---@field state adammc.State
---@field argument? string

---@param message string
local function complain(message)
  vim.notify('adammc: ' .. message, vim.log.levels.WARN)
end

---@param call adammc.Call
---@param command string
---@param fields? table what the argument has besides the document
---@param on_result? fun(result: any)
local function execute(call, command, fields, on_result)
  local argument = vim.tbl_extend('error', { uri = vim.uri_from_bufnr(call.buffer) }, fields or {})
  local params = { command = command, arguments = { argument } }
  call.state.client:request('workspace/executeCommand', params, function(err, result)
    if err then
      complain(err.message)
    elseif on_result then
      on_result(result)
    end
  end, call.buffer)
end

---A command on the named spec, the one under the cursor, the only one, or one that the user picks.
---@param command string
---@return fun(call: adammc.Call)
local function on_spec(command)
  return function(call)
    local line = vim.fn.line('.') - 1
    local specs = vim.tbl_filter(function(spec)
      if call.argument then
        return spec.spec == call.argument
      end
      return spec.fullRange.start.line <= line and line <= spec.fullRange['end'].line
    end, call.state.specs)
    if #specs == 0 and not call.argument then
      specs = call.state.specs
    end
    ---@param spec? adammc.Spec
    local function run(spec)
      if spec then
        execute(call, command, { model = spec.model, spec = spec.spec })
      end
    end
    if #specs == 0 then
      complain(call.argument and ('there is no spec ' .. call.argument) or 'this file has no spec')
    elseif #specs == 1 then
      run(specs[1])
    else
      local function format_item(spec)
        return ('%s in %s (%s)'):format(spec.spec, spec.model, spec.state)
      end
      vim.ui.select(specs, { prompt = 'Spec:', format_item = format_item }, run)
    end
  end
end

---@param command string
---@return fun(call: adammc.Call)
local function on_document(command)
  return function(call)
    execute(call, command)
  end
end

---Moves through the trace. The cursor follows, though not out of this buffer.
---@param call adammc.Call
---@param command string
---@param fields? table
local function step(call, command, fields)
  local window = vim.api.nvim_get_current_win()
  ---@param trace adammc.Trace
  execute(call, command, fields, function(trace)
    local fired = trace.steps[trace.current.step]
    local in_place = vim.api.nvim_get_current_win() == window and vim.api.nvim_get_current_buf() == call.buffer
    if fired and in_place and vim.uri_to_bufnr(fired.location.uri) == call.buffer then
      local item = vim.lsp.util.locations_to_items({ fired.location }, call.state.client.offset_encoding)[1]
      vim.fn.cursor(item.lnum, item.col)
    end
  end)
end

---@type table<string, fun(call: adammc.Call)>
local SUBCOMMANDS = {
  check = on_spec('adammc.check'),
  abc = on_spec('adammc.checkWithAbc'),
  show = on_spec('adammc.showTrace'),
  all = on_document('adammc.checkAll'),
  cancel = on_document('adammc.cancel'),
  close = on_document('adammc.closeTrace'),
  next = function(call)
    step(call, 'adammc.stepForward')
  end,
  prev = function(call)
    step(call, 'adammc.stepBack')
  end,
  step = function(call)
    if not (call.argument or ''):match('^%d+$') then
      return complain('which step? For example :Adammc step 2')
    end
    step(call, 'adammc.goToStep', { step = tonumber(call.argument) })
  end,
  trace = function(call)
    if not call.state.trace then
      return complain('no trace is shown')
    end
    require('adammc.loclist').open(call.buffer, call.state)
  end,
}

---@param words string[]
function M.run(words)
  local buffer = vim.api.nvim_get_current_buf()
  local subcommand, state = SUBCOMMANDS[words[1]], buffers.state(buffer)
  if not subcommand then
    complain(('%s is not one of %s'):format(words[1], table.concat(M.complete('', ''), ', ')))
  elseif not state then
    complain('no server is attached to this buffer; see :checkhealth adammc')
  else
    subcommand({ buffer = buffer, state = state, argument = words[2] and table.concat(words, ' ', 2) })
  end
end

---@param lead string the word being typed
---@param line string the command line so far
---@return string[]
function M.complete(lead, line)
  local words = vim.tbl_keys(SUBCOMMANDS)
  if line:match('^%S+%s+%S+%s') then
    local state = buffers.state(vim.api.nvim_get_current_buf())
    words = vim.tbl_map(function(spec)
      return spec.spec
    end, state and state.specs or {})
  end
  table.sort(words)
  return vim.tbl_filter(function(word)
    return vim.startswith(word, lead)
  end, words)
end

return M
