-- Runs each test file in a Neovim of its own. Started by scripts/test, which sets $ADAMMC_BIN.
local here = vim.fs.dirname(vim.fs.abspath(arg[0]))
local failed, files = 0, vim.fn.glob(here .. '/*_test.lua', true, true)

for _, file in ipairs(files) do
  local home = vim.fn.tempname()
  local env = { PATH = assert(vim.env.ADAMMC_BIN, 'run this through scripts/test') .. ':' .. vim.env.PATH }
  for _, kind in ipairs({ 'CONFIG', 'DATA', 'STATE', 'CACHE' }) do
    env['XDG_' .. kind .. '_HOME'] = home .. '/' .. kind:lower()
  end
  env.LUA_PATH = here .. '/?.lua;;'
  local command = { vim.v.progpath, '--clean', '--headless', '-n', '-l', file }
  local result = vim.system(command, { env = env, text = true, timeout = 15 * 60 * 1000 }):wait()
  local passed = result.code == 0 and result.signal == 0
  io.write(passed and 'ok     ' or 'FAILED ', vim.fs.basename(file), '\n')
  if not passed then
    failed = failed + 1
    io.write(result.stdout, result.stderr, '\n')
  end
end

io.write(('neovim: %d passed, %d failed\n'):format(#files - failed, failed))
os.exit((failed == 0 and #files > 0) and 0 or 1)
