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

-- The guard comes to work and never checks, while the weakly fair `enter` keeps firing.
local run = published.data.counterexample
local steps = vim.list_extend(vim.list_slice(run.prefix), run.loop)
assert(vim.list_contains(run.prefix, 'come_to_work') and vim.list_contains(run.loop, 'enter'), vim.inspect(run))
assert(not vim.list_contains(steps, 'check'), vim.inspect(run))
local lines = vim.tbl_map(function(step)
  return step.location.range.start.line + 1
end, published.relatedInformation)
local declarations = vim.tbl_map(function(name)
  return t.line_of('transition ' .. name .. ':')
end, steps)
t.equal(lines, declarations)

t.replace('F check);', 'F booth);')
t.becomes(violations, {})
