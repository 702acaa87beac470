local M = {}

local ABC_NAMES = { 'berkeley-abc', 'abc', 'yosys-abc' }

---@param command string[]|function
local function check_server(command)
  if type(command) ~= 'table' then
    vim.health.info('The server is started by a function')
  elseif vim.fn.executable(command[1]) == 1 then
    vim.health.ok('Server: ' .. vim.fn.exepath(command[1]))
  else
    vim.health.error(command[1] .. ' is not found', {
      'In a checkout of adammc-lsp, run: cargo install --locked --path crates/adammc',
      "Or say where it is: vim.lsp.config('adammc', { cmd = { '/path/to/adammc-lsp', '--stdio' } })",
    })
  end
end

---Other programs go by these names too.
---@param path string
---@return boolean
local function is_abc(path)
  local answer = vim.system({ path, '-s', '-q', 'version' }, { text = true, timeout = 5000 }):wait()
  return (answer.stdout or ''):find('ABC') ~= nil
end

---@return string
local function install_hint()
  if vim.fn.has('mac') == 1 then
    return 'To install it: brew install yosys'
  elseif vim.fn.executable('apt') == 1 then
    return 'To install it: sudo apt install berkeley-abc'
  end
  return 'It comes with Yosys, as yosys-abc'
end

---Looks where the server does.
---@param config vim.lsp.Config
local function check_abc(config)
  local chosen = vim
    .iter({
      vim.tbl_get(config, 'settings', 'adammc', 'abcPath') or '',
      vim.tbl_get(config, 'init_options', 'abcPath') or '',
      vim.env.ADAMMC_ABC or '',
    })
    :find(function(path)
      return path ~= ''
    end)
  local candidates = chosen and { chosen } or ABC_NAMES
  for _, candidate in ipairs(candidates) do
    local path = vim.fs.normalize(candidate, { expand_env = false })
    if vim.fn.executable(path) == 1 and (chosen or is_abc(path)) then
      return vim.health.ok('ABC: ' .. vim.fn.exepath(path))
    end
  end
  vim.health.warn('ABC is not found as ' .. table.concat(candidates, ', '), {
    'Checks run on the built-in engine alone. ' .. install_hint(),
  })
end

function M.check()
  vim.health.start('adammc')
  if vim.fn.has('nvim-0.11') == 0 then
    return vim.health.error('Neovim 0.11 or later is needed')
  end
  local config = vim.lsp.config.adammc
  check_server(config.cmd)
  check_abc(config)
  -- Only later releases of 0.11 can tell.
  if vim.lsp.is_enabled and not vim.lsp.is_enabled('adammc') then
    vim.health.warn('The server is not enabled', "Add to your configuration: require('adammc').setup()")
  end
  local clients = vim.lsp.get_clients({ name = 'adammc' })
  vim.health.info(('Running servers: %d'):format(#clients))
  local mismatch = clients[1] and require('adammc.version').mismatch(clients[1])
  if mismatch then
    vim.health.warn(mismatch)
  end
end

return M
