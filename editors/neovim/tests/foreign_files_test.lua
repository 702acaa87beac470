-- PNML and network files, opened as they are.
local t = require('support')

t.use_plugin({ live = true })

local function codes()
  return vim.tbl_map(function(diagnostic)
    return diagnostic.code
  end, vim.diagnostic.get(0))
end

local function start_adam_file(name, tally)
  t.becomes(function()
    return #vim.lsp.get_clients({ bufnr = 0 })
  end, 1)
  vim.cmd('Adammc specs')
  t.becomes(function()
    return vim.fn.expand('%:t')
  end, name)
  t.becomes(require('adammc').status, tally)
end

local net = {
  '<?xml version="1.0"?>',
  '<pnml><net id="Door"><place id="shut" initialMarking="1"/><transition id="push" guard="unlocked"/>',
  '<arc source="shut" target="push"/></net></pnml>',
}
t.edit(t.write('other.xml', net))
local other = vim.api.nvim_get_current_buf()

for _, first in ipairs({ 1, 2 }) do
  t.edit(t.write(('door%d.pnml'):format(first), vim.list_slice(net, first)))
  t.equal(vim.bo.filetype, 'xml')
  t.becomes(codes, { 'pnml' })
end
start_adam_file('^door2%.adam$', '^1 violated')
t.equal(vim.lsp.get_clients({ bufnr = other }), {})

t.edit(t.write('broken.sdn', { '.switches a b', '.forwarding a.fwd(b)' }))
t.becomes(codes, { 'missing-link' })
t.open_example('ring.sdn')
start_adam_file('^ring%.adam$', '^2 hold')

-- The user's own file types win, however they are set.
vim.filetype.add({ extension = { sdn = 'mine' } })
t.edit(t.write('mine.sdn', { '.switches a' }))
t.equal(vim.bo.filetype, 'mine')
vim.api.nvim_create_autocmd('BufRead', { pattern = '*.pnml', command = 'setfiletype theirs' })
t.edit(t.write('theirs.pnml', vim.list_slice(net, 2)))
t.equal(vim.bo.filetype, 'theirs')
