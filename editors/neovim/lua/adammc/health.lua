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
    if vim.fn.executable(candidate) == 1 then
      return vim.health.ok('ABC: ' .. vim.fn.exepath(candidate))
    end
  end
  vim.health.warn('ABC is not found as ' .. table.concat(candidates, ', '), {
    'Checks run on the built-in engine alone. On Debian and Ubuntu: sudo apt install berkeley-abc',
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
  vim.health.info(('Running servers: %d'):format(#vim.lsp.get_clients({ name = 'adammc' })))
end

return M
