-- What :help adammc promises, with its own lists and examples.
local t = require('support')

local help = table.concat(vim.fn.readfile(t.plugin .. '/doc/adammc.txt'), '\n')

local function example(containing)
  for code in help:gmatch(' >%l+\n(.-)\n<') do
    if code:find(containing, 1, true) then
      return code
    end
  end
  error('the help has no example with ' .. containing)
end

local function all(text, pattern)
  local found = {}
  for word in text:gmatch(pattern) do
    found[word] = true
  end
  return vim.fn.sort(vim.tbl_keys(found))
end

local function press(keys)
  vim.api.nvim_feedkeys(vim.keycode(keys), 'mx', false)
end

local function text_of_window(is_wanted)
  return function()
    local window = vim.iter(vim.api.nvim_list_wins()):find(is_wanted)
    return window and table.concat(vim.fn.getbufline(vim.fn.winbufnr(window), 1, '$'), '\n')
  end
end

t.use_plugin({ engine = 'explicit', log = 'debug' })
t.edit(t.write('post.adam', {
  'net Post {',
  '    marked place desk; place van, ditch; chain desk;',
  '    transition send: desk -> van { desk -> van; }',
  '    transition lose: van -> ditch { van -> ditch; }',
  '    let lost = ditch;',
  '    spec leaves: F !desk;',
  '    spec arrives: A G !lost;',
  '}',
  'net Crowd { marked place a, b; transition t: a -> b;',
  '    spec crowded: G true;',
  '}',
}))
local status = require('adammc').status
t.becomes(t.signs, '^○○○$')
t.equal(vim.fn.getcompletion('Adammc ', 'cmdline'), all(help, ':Adammc (%l+)'))
t.equal(vim.fn.sort(vim.fn.getcompletion('Adammc', 'highlight')), all(help, 'Adammc%u%a+'))

-- Away from any spec, the user picks one.
vim.ui.select = function(specs, _, choose)
  choose(specs[#specs])
end
vim.cmd('Adammc check')
t.becomes(t.signs, '^○○!$')
vim.cmd('Adammc abc leaves')
t.becomes(function()
  return t.after('spec leaves')
end, 'holds %(ABC')

assert(loadstring(example('vim.keymap.set')))()
vim.fn.cursor(t.line_of('spec arrives'), 1)
press('<CR>')
t.becomes(status, 'step 2/2$')
press('[r')
t.becomes(status, 'step 1/2$')
vim.cmd(example('set statusline'))
t.equal(vim.endswith(vim.api.nvim_eval_statusline(vim.o.statusline, {}).str, status()), true)
press(']r')
t.becomes(status, 'step 2/2$')

vim.fn.cursor(t.line_of('let lost'), 9)
press('K')
t.becomes(
  text_of_window(function(window)
    return vim.api.nvim_win_get_config(window).relative ~= ''
  end),
  'true for the chain now, at step 2'
)

local timeline = text_of_window(function(window)
  return vim.bo[vim.fn.winbufnr(window)].filetype == 'adammc-timeline'
end)
vim.cmd('Adammc timeline')
t.becomes(timeline, 'clock under A +▸ +▸ +▸.*!lost +✓ +✓ +✗')
vim.cmd('Adammc watch count(van) > 0')
vim.cmd('Adammc watch F send')
t.becomes(timeline, '\ncount%(van%) > 0 +✗0 +✓1 +✗0.*\nF send')
vim.cmd('Adammc unwatch count(van) > 0')
t.becomes(timeline, '▸ *\nF send')

t.becomes(function()
  return table.concat(vim.fn.readfile(vim.lsp.get_log_path()))
end, 'adammc/timeline')

-- Another path for the server: this one brings an ABC that gives no answer.
local mute_abc = t.write('abc', { '#!/bin/sh' })
local server = t.write('server', { '#!/bin/sh', ('ADAMMC_ABC=%q exec adammc-lsp "$@"'):format(mute_abc) })
vim.fn.setfperm(mute_abc, 'rwx------')
vim.fn.setfperm(server, 'rwx------')
vim.lsp.get_clients()[1]:stop(true)
t.becomes(vim.lsp.get_clients, {})
assert(loadstring((example('vim.lsp.config'):gsub('/opt/adammc/adammc%-lsp', server))))()
t.open_example('ferry.apt')
t.becomes(t.signs, '^○$')
vim.cmd('Adammc check')
t.becomes(t.signs, '^%?$')
