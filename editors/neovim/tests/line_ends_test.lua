-- Neovim ends no line at a lone CR, so neither may an edit that the server sends or reads.
local t = require('support')

t.use_plugin({ live = true })
local status = require('adammc').status

local function lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, true)
end

t.edit(t.write('stray.adam', { 'net N { \r', '  marked place todo;\r place done;', '  spec s: G todo;', '}' }))
t.becomes(status, '^1 holds')
t.replace('G todo', 'G !todo')
t.becomes(status, '^1 violated')
vim.fn.search('todo')
vim.lsp.buf.rename('job')
t.becomes(lines, { 'net N { \r', '  marked place job;\r place done;', '  spec s: G !job;', '}' })

local only_cr = 'net N {\r  marked place todo;\r  spec s: G todo;\r}\r'
local file = t.write('mac.adam', {})
vim.fn.writefile({ only_cr }, file, 'b')
vim.cmd('new')
t.edit(file)
t.becomes(status, '^1 holds')
local client = vim.lsp.get_clients({ bufnr = 0 })[1]
local answer = client:request_sync('textDocument/formatting', vim.lsp.util.make_formatting_params(), 60000, 0)
t.equal(answer.err.message:match('convert the file'), 'convert the file')
local column = only_cr:find('todo;\r}', 1, true) - 1
vim.api.nvim_buf_set_text(0, 0, column, 0, column, { '!' })
t.becomes(status, '^1 violated')
