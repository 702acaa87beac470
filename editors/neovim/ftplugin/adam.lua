vim.bo.commentstring = '// %s'
vim.bo.comments = 's1:/*,mb:*,ex:*/,:///,://'
-- For lenses that Neovim draws by itself.
if not vim.wo.winhighlight:find('LspCodeLens:') then
  vim.opt_local.winhighlight:append({ LspCodeLens = 'AdammcNote' })
end
vim.b.undo_ftplugin = 'setlocal commentstring< comments< winhighlight<'
