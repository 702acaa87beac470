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

-- Of all XML, only PNML is ours, which a list of file types cannot say.
vim.api.nvim_create_autocmd('FileType', {
  group = 'adammc',
  pattern = 'xml',
  -- Later, as `vim.lsp.enable` detaches at this event from all file types but its own.
  callback = vim.schedule_wrap(function(event)
    local is_pnml = event.file:lower():match('%.pnml$') and vim.api.nvim_buf_is_loaded(event.buf)
    -- Neovim before 0.11.2 cannot tell.
    local is_enabled = not vim.lsp.is_enabled or vim.lsp.is_enabled('adammc')
    if is_pnml and is_enabled and vim.bo[event.buf].filetype == 'xml' then
      local config = vim.deepcopy(vim.lsp.config.adammc)
      config.root_dir = vim.fs.root(event.buf, config.root_markers)
      vim.lsp.start(config, { bufnr = event.buf, reuse_client = config.reuse_client })
    end
  end),
})
