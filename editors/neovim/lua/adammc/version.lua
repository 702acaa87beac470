local M = {}

local PLUGIN = '0.2.0'

local has_warned = false

---@param client vim.lsp.Client
---@return string? what is wrong, if the server is not of the plugin's version
function M.mismatch(client)
  local server = (client.server_info or {}).version or 'of an unknown version'
  if server ~= PLUGIN then
    local message = 'the plugin is %s, but adammc-lsp is %s. Update the older one; until then verdicts may not show.'
    return message:format(PLUGIN, server)
  end
end

---@param client vim.lsp.Client
function M.warn_once(client)
  local mismatch = M.mismatch(client)
  if mismatch and not has_warned then
    has_warned = true
    require('adammc.requests').complain(mismatch)
  end
end

return M
