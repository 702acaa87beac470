-- Braces and semicolons are as in C. L0 keeps `name:` from being taken for a label.
vim.bo.cindent = true
vim.bo.cinoptions = 'L0,(s,m1'
vim.bo.cinwords = ''
vim.bo.shiftwidth = 4
vim.bo.expandtab = true
vim.b.undo_indent = 'setlocal cindent< cinoptions< cinwords< shiftwidth< expandtab<'
