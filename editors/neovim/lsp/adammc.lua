local buffers = require('adammc.buffers')
local edits = require('adammc.edits')
local unnamed = require('adammc.unnamed')

---@type vim.lsp.Config
return {
  cmd = { 'adammc-lsp', '--stdio' },
  filetypes = { 'adam', 'apt' },
  root_markers = { '.git' },
  reuse_client = function(client, config)
    return client.name == config.name
      and client.root_dir == config.root_dir
      and not client:is_stopped()
      and not unnamed.would_clash(client, vim.api.nvim_get_current_buf())
  end,
  capabilities = {
    workspace = { codeLens = { refreshSupport = true } },
    experimental = { adammc = { notifications = true, opensAtDecisiveStep = true } },
  },
  handlers = {
    ['adammc/statusChanged'] = function(_, status, context)
      buffers.update(context.client_id, status.uri, 'specs', status.specs)
    end,
    ['adammc/traceChanged'] = function(_, change, context)
      buffers.update(context.client_id, change.uri, 'trace', require('adammc.traces').read(change.trace))
    end,
    ['adammc/abcMissing'] = function(_, hint)
      local named = hint.message:find(hint.installCommand, 1, true)
      local install = named and '' or (' To install it: ' .. hint.installCommand)
      vim.notify('adammc: ' .. hint.message .. install, vim.log.levels.WARN)
    end,
    ['textDocument/formatting'] = edits.on_formatting,
    ['textDocument/publishDiagnostics'] = unnamed.on_diagnostics,
    ['textDocument/rename'] = edits.on_rename,
    ['workspace/applyEdit'] = edits.on_apply_edit,
    ['workspace/codeLens/refresh'] = require('adammc.lenses').on_refresh,
  },
}
