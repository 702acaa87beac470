-- From the lens through ABC to the path on the source, its steps, and the repair.
local t = require('support')

local function lens()
  return t.after('spec arrives')
end

local function listed()
  return vim.tbl_map(function(item)
    return item.text
  end, vim.fn.getloclist(0))
end

local function shows_no_trace()
  for _, group in ipairs({ 'AdammcPrefix', 'AdammcLoop', 'AdammcChain', 'AdammcMarked' }) do
    t.becomes(function()
      return t.highlighted(group)
    end, {})
  end
  t.equal({ t.notes(), listed() }, { '', {} })
end

t.use_plugin({ engine = 'abc' })
local status = require('adammc').status
t.open_example('reroute-faulty.adam')
t.becomes(lens, '^▶ Check')
t.becomes(t.signs, '^○○$')

t.run_lens('spec arrives')
t.becomes(lens, 'violated %(ABC')
t.becomes(status, '^1 violated, 1 unchecked · step [1-9]')
t.equal(t.signs():match('✗.*'), '✗○')
local path = table.concat(t.highlighted('AdammcPrefix'), ' ')
assert(path:find('a.fwd(b)', 1, true) and path:find('b.fwd(-/d)', 1, true), path)
assert(t.after('update upd'):match('#%d #%d #%d'))

vim.cmd('Adammc unfold')
vim.cmd('Adammc step 0')
local steps = listed()
for number, text in ipairs(steps) do
  vim.cmd('Adammc next')
  t.becomes(t.notes, vim.pesc(('step %d: %s'):format(number, text:match('^%S+ (.*)')):gsub('%s+', ' ')))
  t.equal(vim.fn.getloclist(0, { idx = 0 }).idx, number)
  t.becomes(function()
    return vim.fn.line('.')
  end, vim.fn.getloclist(0)[number].lnum)
end
assert(steps[#steps]:match('^↻'))
t.equal(t.highlighted('AdammcChain'), { 'b' })
vim.cmd('Adammc prev')
t.becomes(status, ('step %d/'):format(#steps - 1))
vim.cmd('Adammc trace')
assert(vim.fn.getloclist(0, { winid = 0 }).winid ~= 0)
assert(vim.fn.getloclist(0, { title = 0 }).title:match('^arrives: the packet is stuck at b'))

vim.cmd('Adammc close')
shows_no_trace()
vim.cmd('Adammc show arrives')
t.becomes(listed, steps)

-- A comment moves the path along with the text.
local first_line = vim.fn.getloclist(0)[1].lnum
vim.fn.append(0, '// 𝔸 comment')
t.becomes(function()
  return vim.fn.getloclist(0)[1].lnum
end, first_line + 1)
t.equal(table.concat(t.highlighted('AdammcPrefix'), ' '), path)

t.replace(' >> upd(b.fwd(-/d))', '')
t.becomes(status, '^2 unchecked$')
t.becomes(lens, '^▶ Check')
shows_no_trace()
vim.fn.cursor(t.line_of('spec arrives'), 1)
vim.cmd('Adammc check')
t.becomes(lens, 'holds %(ABC')
t.becomes(t.signs, '^✓○$')

vim.lsp.get_clients()[1]:stop(true)
t.becomes(t.signs, '^$')
t.equal(status(), '')
