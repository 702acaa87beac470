-- The plugin as docs/editors.md installs it: a fresh Neovim with those lines as its init.lua.
local t = require('support')

local manual = table.concat(vim.fn.readfile(t.root .. '/docs/editors.md'), '\n')
local example = t.root .. '/examples/airport.adam'

local function block(language, containing)
  for code in manual:gmatch('```' .. language .. '\n(.-)```') do
    if code:find(containing, 1, true) then
      return code
    end
  end
  error('docs/editors.md has no block with ' .. containing)
end

local function start_with(init)
  local command =
    { vim.v.progpath, '--embed', '--headless', '-n', '-u', t.write('init.lua', vim.split(init, '\n')), example }
  local neovim = vim.fn.jobstart(command, { rpc = true })
  local function evaluate(code)
    return vim.rpcrequest(neovim, 'nvim_exec_lua', code, {})
  end
  t.becomes(function()
    return evaluate('return vim.v.vim_did_enter == 1 and require("adammc").status() or ""')
  end, '^%d')
  t.equal(
    evaluate('return { vim.bo.filetype, vim.bo.commentstring, vim.fn.exists(":Adammc") }'),
    { 'adam', '// %s', 2 }
  )
  t.equal(evaluate('vim.cmd.help("adammc-setup") return vim.fn.expand("%:t")'), 'adammc.txt')
  local health = evaluate('vim.cmd.checkhealth("adammc") return table.concat(vim.fn.getline(1, "$"), "\\n")')
  assert(health:match('OK Server: ') and health:match('OK ABC: ') and not health:match('ERROR'), health)
  t.equal(evaluate('return vim.v.errmsg'), '')
  vim.fn.jobstop(neovim)
end

-- lazy.nvim calls `config` with the folder of its clone.
start_with(('local spec = %s\nspec.config({ dir = %q })'):format(block('lua', 'plugin.dir'), t.root))

local linked = vim.system({ 'sh', '-ec', block('sh', 'site/pack') }, { cwd = t.root }):wait()
t.equal({ linked.code, linked.stderr }, { 0, '' })
start_with(block('lua', 'vim.lsp.enable'))

local copy = vim.fs.dirname(t.write('adammc.txt', vim.fn.readfile(t.plugin .. '/doc/adammc.txt')))
vim.cmd.helptags(copy)
t.equal(vim.fn.readfile(t.plugin .. '/doc/tags'), vim.fn.readfile(copy .. '/tags'))
