vim.filetype.add({ extension = { adam = 'adam', ADAM = 'adam', apt = 'apt', APT = 'apt' } })

-- Others use these endings too. A fallback gives way to any file type that is set before or after it.
local group = vim.api.nvim_create_augroup('adammc.filetypes', {})
for filetype, pattern in pairs({ apt = { '*.sdn', '*.SDN' }, xml = { '*.pnml', '*.PNML' } }) do
  vim.api.nvim_create_autocmd({ 'BufRead', 'BufNewFile' }, {
    group = group,
    pattern = pattern,
    command = 'setfiletype FALLBACK ' .. filetype,
  })
end
