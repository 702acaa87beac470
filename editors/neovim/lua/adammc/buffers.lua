-- The server's last word on each buffer. Every view draws from here alone, so they cannot disagree.

local highlights = require('adammc.highlights')
local lenses = require('adammc.lenses')
local loclist = require('adammc.loclist')
local path = require('adammc.path')
local verdicts = require('adammc.verdicts')

local REDRAW_AFTER_EDIT_MS = 300

---@class adammc.State
---@field client vim.lsp.Client
---@field specs adammc.Spec[]
---@field trace? adammc.Trace

local M = {}

---@type table<integer, adammc.State>
local states = {}

---@param buffer integer
local function draw(buffer)
  local state = states[buffer]
  verdicts.draw(buffer, state and state.specs or {})
  path.draw(buffer, state)
  loclist.update(buffer, state)
  vim.cmd('redrawstatus!')
end

---@param buffer integer
---@return adammc.State?
function M.state(buffer)
  return states[buffer]
end

---@param uri string
---@param key 'specs'|'trace'
---@param value adammc.Spec[]|adammc.Trace|nil
function M.update(uri, key, value)
  for buffer, state in pairs(states) do
    if vim.uri_to_fname(vim.uri_from_bufnr(buffer)) == vim.uri_to_fname(uri) then
      state[key] = value
      draw(buffer)
      lenses.refresh(state.client, buffer)
    end
  end
end

---@param client vim.lsp.Client
---@param buffer integer
function M.attach(client, buffer)
  highlights.define()
  local state = { client = client, specs = {} }
  states[buffer] = state
  local group = vim.api.nvim_create_augroup('adammc.' .. buffer, {})

  -- Replacing lines drops their marks and lenses, even if the server's ranges come out the same.
  local edits = 0
  vim.api.nvim_create_autocmd({ 'TextChanged', 'TextChangedI', 'BufWinEnter' }, {
    group = group,
    buffer = buffer,
    callback = function()
      edits = edits + 1
      local edit = edits
      vim.defer_fn(function()
        if edit == edits and states[buffer] == state then
          draw(buffer)
          lenses.refresh(client, buffer)
        end
      end, REDRAW_AFTER_EDIT_MS)
    end,
  })

  -- No verdict outlives the server that would withdraw it.
  vim.api.nvim_create_autocmd('LspDetach', {
    group = group,
    buffer = buffer,
    callback = function(event)
      if event.data.client_id ~= client.id then
        return
      end
      states[buffer] = nil
      vim.api.nvim_del_augroup_by_id(group)
      vim.schedule(function()
        draw(buffer)
      end)
    end,
  })

  lenses.refresh(client, buffer)
end

return M
