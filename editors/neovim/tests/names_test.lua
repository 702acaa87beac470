-- A buffer's verdicts follow it through every way to get a name, and unnamed buffers stay apart.
local t = require('support')

t.use_plugin({ live = true })
local status = require('adammc').status

local function new_buffer(formula)
  vim.cmd('new')
  vim.fn.setline(1, { 'net N {', '    marked place on;', ('    spec lit: %s;'):format(formula), '}' })
  vim.bo.filetype = 'adam'
  return vim.api.nvim_get_current_buf()
end

local function codes(buffer)
  return function()
    return vim.tbl_map(function(diagnostic)
      return diagnostic.code
    end, vim.diagnostic.get(buffer))
  end
end

local function turns()
  t.becomes(status, '^1 holds')
  t.replace('G on', 'G !on')
  t.becomes(status, '^1 violated')
  t.becomes(t.signs, '^✗$')
  t.becomes(codes(0), { 'violated' })
  t.replace('G !on', 'G on')
  t.becomes(status, '^1 holds')
  t.becomes(codes(nil), {})
end

new_buffer('G on')
turns()
local folder = vim.fs.dirname(vim.fn.tempname())
for _, command in ipairs({ 'write a.adam', 'file b.adam', 'saveas c.adam', '0file', 'write d.adam' }) do
  vim.cmd('silent ' .. command:gsub('%w+%.adam', folder .. '/%0'))
  turns()
end

local violated = new_buffer('G !on')
t.becomes(status, '^1 violated')
local other = new_buffer('F on')
t.becomes(status, '^1 holds')
t.becomes(codes(violated), { 'violated' })
t.equal({ status(violated):match('^1 violated'), codes(other)() }, { '1 violated', {} })
t.equal(#vim.diagnostic.get(), 1)
t.equal(t.notifications, {})
