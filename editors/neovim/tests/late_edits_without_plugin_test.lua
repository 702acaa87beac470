-- Without the plugin, too, no edit lands on a text that it was not made for.
require('late_edits')(function()
  vim.lsp.start({
    name = 'plain',
    cmd = { 'adammc-lsp', '--stdio' },
    init_options = { engine = 'explicit', live = false, timeoutSeconds = 0 },
  })
end)
