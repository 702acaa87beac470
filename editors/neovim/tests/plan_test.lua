-- From a black hole, by the quick fix, to a proven plan; one undo takes it back.
local t = require('support')

t.use_plugin({ live = true })
t.open_example('black-hole.adam')
local original = vim.fn.getline(1, '$')

local function violations()
  return #vim.tbl_filter(function(diagnostic)
    return diagnostic.code == 'violated'
  end, vim.diagnostic.get(0))
end

local function text()
  return table.concat(vim.fn.getline(1, '$'), '\n')
end

t.becomes(violations, 1)
t.becomes(function()
  return t.after('update upd')
end, 'Find a safe update order')

vim.fn.cursor(t.line_of('spec arrives'), 12)
vim.lsp.buf.code_action({
  apply = true,
  filter = function(action)
    return action.title == 'Find a safe update order'
  end,
})
t.becomes(text, 'update upd%(c%.fwd%(d/%-%)%)\n +>> upd%(a%.fwd%(c/b%)%)\n +>> drain\n +>> upd%(b%.fwd%(%-/d%)%);')
t.becomes(function()
  return t.after('spec arrives')
end, '^%W*holds')
t.equal(violations(), 0)
local planned = text()

vim.cmd.undo()
t.equal(vim.fn.getline(1, '$'), original)
t.becomes(violations, 1)

vim.cmd('Adammc plan')
t.becomes(text, '>> drain')
t.equal(text(), planned)
