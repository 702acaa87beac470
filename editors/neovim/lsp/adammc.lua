local buffers = require('adammc.buffers')

---@type vim.lsp.Config
return {
  cmd = { 'adammc-lsp', '--stdio' },
  filetypes = { 'adam', 'apt' },
  root_markers = { '.git' },
  capabilities = {
    workspace = { codeLens = { refreshSupport = true } },
    experimental = { adammc = { notifications = true } },
  },
  handlers = {
    ['adammc/statusChanged'] = function(_, status)
      buffers.update(status.uri, 'specs', status.specs)
    end,
    ['adammc/traceChanged'] = function(_, change)
      buffers.update(change.uri, 'trace', change.trace ~= vim.NIL and change.trace or nil)
    end,
    ['adammc/abcMissing'] = function(_, hint)
      local named = hint.message:find(hint.installCommand, 1, true)
      local install = named and '' or (' To install it: ' .. hint.installCommand)
      vim.notify('adammc: ' .. hint.message .. install, vim.log.levels.WARN)
    end,
    ['workspace/codeLens/refresh'] = require('adammc.lenses').on_refresh,
  },
}
