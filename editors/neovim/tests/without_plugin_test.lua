-- Standard LSP alone does the main job: a lens, ABC's verdict, and the counterexample's lines.
local t = require('support')

t.open_example('airport.adam')
t.equal(vim.fn.exists(':Adammc'), 0)
vim.lsp.start({
  name = 'plain',
  cmd = { 'adammc-lsp', '--stdio' },
  init_options = { engine = 'abc', live = false, timeoutSeconds = 0 },
})

local function lens()
  if #vim.lsp.get_clients({ bufnr = 0 }) > 0 then
    vim.lsp.codelens.refresh({ bufnr = 0 })
  end
  return t.after('spec guard')
end

local function violations()
  return vim.tbl_filter(function(diagnostic)
    return diagnostic.code == 'violated'
  end, vim.diagnostic.get(0))
end

t.becomes(lens, 'Check')
t.run_lens('spec guard')
t.becomes(lens, 'violated %(ABC')
t.becomes(function()
  return #violations()
end, 1)

local violation = violations()[1]
local published = violation.user_data.lsp
t.equal(violation.lnum + 1, t.line_of('spec guard'))
t.equal({ published.data.verdict, published.data.engine }, { 'violated', 'abc' })

-- The guard comes to work, and then one of the three transitions that can repeat alone does so.
local run = published.data.counterexample
t.equal(run.prefix, { 'come_to_work' })
assert(#run.loop == 1 and vim.list_contains({ 'idle', 'start', 'enter' }, run.loop[1]), vim.inspect(run))
local lines = vim.tbl_map(function(step)
  return step.location.range.start.line + 1
end, published.relatedInformation)
t.equal(lines, { t.line_of('transition come_to_work'), t.line_of('transition ' .. run.loop[1]) })

t.replace('F check);', 'F booth);')
t.becomes(violations, {})
