if vim.g.loaded_adammc or vim.fn.has('nvim-0.11') == 0 then
  return
end
vim.g.loaded_adammc = true

vim.api.nvim_create_user_command('Adammc', function(command)
  require('adammc.commands').run(command.fargs)
end, {
  nargs = '+',
  desc = 'Check specs and follow counterexamples',
  complete = function(lead, line)
    return require('adammc.commands').complete(lead, line)
  end,
})

-- Not `on_attach`, which a user's own configuration would replace.
vim.api.nvim_create_autocmd('LspAttach', {
  group = vim.api.nvim_create_augroup('adammc', {}),
  callback = function(event)
    local client = vim.lsp.get_client_by_id(event.data.client_id)
    if client and client.name == 'adammc' then
      require('adammc.buffers').attach(client, event.buf)
    end
  end,
})
