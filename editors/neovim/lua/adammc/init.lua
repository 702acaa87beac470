local M = {}

---Starts the server for its files, also where the plugin joined 'runtimepath' late.
function M.setup()
  if vim.fn.has('nvim-0.11') == 0 then
    vim.notify('adammc needs Neovim 0.11 or later', vim.log.levels.ERROR)
    return
  end
  vim.cmd('runtime ftdetect/adammc.lua')
  vim.cmd('runtime plugin/adammc.lua')
  vim.lsp.enable('adammc')
end

---The tally of a buffer's verdicts, such as `1 violated, 2 hold · step 1/4`. Empty without specs.
---@param buffer? integer the current buffer by default
---@return string
function M.status(buffer)
  local state = require('adammc.buffers').state(buffer or vim.api.nvim_get_current_buf())
  if not state then
    return ''
  end
  local tally = require('adammc.verdicts').tally(state.specs)
  local trace = state.trace
  return trace and ('%s · step %d/%d'):format(tally, trace.current.step, #trace.steps) or tally
end

return M
