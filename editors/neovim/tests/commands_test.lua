-- Cancelling, mistakes, a missing ABC, and positions after wide characters.
local t = require('support')

local slow_abc = t.write('abc', { '#!/bin/sh', 'exec sleep 900' })
vim.fn.setfperm(slow_abc, 'rwx------')
t.use_plugin({ engine = 'abc', abcPath = slow_abc, simplify = false })
local status = require('adammc').status

local function last_message()
  return t.notifications[#t.notifications]
end

vim.cmd('Adammc check')
t.becomes(last_message, 'no server is attached')

t.edit(t.write('é; 𝔸 #1.adam', {
  'net N {',
  '    marked place "𝔸"; /* 𝔸é */ transition spin: "𝔸" -> "𝔸";',
  '    spec stops: F !"𝔸";',
  '}',
}))
t.becomes(status, '1 unchecked')
t.equal(vim.fn.getcompletion('Adammc c', 'cmdline'), { 'cancel', 'check', 'close' })
t.equal(vim.fn.getcompletion('Adammc check ', 'cmdline'), { 'stops' })
for command, complaint in pairs({
  ['check other'] = 'there is no spec other',
  ['step two'] = 'which step',
  ['fly'] = 'fly is not one of abc, all',
  ['trace'] = 'no trace is shown',
}) do
  vim.cmd('Adammc ' .. command)
  t.becomes(last_message, complaint)
end

vim.cmd('Adammc check')
t.becomes(t.signs, '^…$')
t.becomes(function()
  return t.after('spec stops')
end, 'Cancel')
vim.cmd('Adammc cancel')
t.becomes(status, '^1 un')

local client = vim.lsp.get_clients()[1]
client.settings.adammc = { engine = 'auto', abcPath = '/no/such/abc', live = false }
client:notify('workspace/didChangeConfiguration', { settings = client.settings })

-- The user's own location list stays until they ask for ours.
vim.fn.setloclist(0, { { bufnr = vim.fn.bufnr(), lnum = 1, text = 'mine' } })
vim.cmd('Adammc all')
t.becomes(status, '1 violated · step')
t.becomes(last_message, 'install berkeley%-abc')
t.becomes(function()
  return t.highlighted('AdammcLoop')
end, { 'spin' })
t.equal(vim.fn.getloclist(0)[1].text, 'mine')
vim.cmd('Adammc trace')
t.equal(vim.fn.getloclist(0)[1].col, (vim.fn.getline(2):find('spin')))

vim.cmd('edit')
t.becomes(function()
  return t.after('spec stops')
end, 'Check')
vim.cmd('bwipeout')
t.equal(status(), '')
