-- The example of a `possible` is stepped like a counterexample.
local t = require('support')

t.use_plugin({ engine = 'explicit' })
local status = require('adammc').status
t.edit(t.write('choice.adam', {
  'net Choice {',
  '    marked place start;',
  '    place middle, left, right;',
  '    transition walk: start -> middle;',
  '    transition go_left: middle -> left;',
  '    transition go_right: middle -> right;',
  '    possible ends_left: F left;',
  '    possible both: F (left & right);',
  '}',
}))
t.becomes(t.signs, '^○○$')

vim.cmd('Adammc check both')
t.becomes(status, '^1 violated, 1 unchecked$')
vim.cmd('Adammc check ends_left')
t.becomes(status, '^1 violated, 1 holds · step 2/2$')
t.equal(t.highlighted('AdammcMarked'), { 'left' })

vim.cmd('Adammc prev')
t.becomes(t.notes, 'step 1: walk')
t.equal(t.highlighted('AdammcMarked'), { 'middle' })

t.replace('possible ends_left', 'spec ends_left')
t.becomes(t.notes, '^$')
t.equal(t.notifications, {})
