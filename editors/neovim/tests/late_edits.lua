-- No edit lands on a text that changed while the edit was on its way. Neovim takes in no message
-- between two statements, so each change here comes after a request and before its edit.
local t = require('support')

local MOVE = {
  'network M {',
  '    unmatched drop;',
  '    switch a, b, c, d;',
  '    link a -- b, a -- c, b -- d,  c -- d;',
  '    ingress a;',
  '    egress d;',
  '    forward a.fwd(b), b.fwd(d);',
  '    update upd(a.fwd(c/b)) || upd(c.fwd(d));',
  '    spec arrives: connectivity;',
  '}',
  'net Slip { place here; spec s: G !hree; }',
}

local function text()
  return table.concat(vim.fn.getline(1, '$'), '\n')
end

local function messages()
  return table.concat(t.notifications, '\n')
end

---@param attach fun() starts the server for the current buffer, unless a plugin does
return function(attach)
  local opened = 0
  local client

  local function open()
    opened = opened + 1
    t.edit(t.write(('move%d.adam'):format(opened), MOVE))
    attach()
    t.becomes(function()
      client = vim.lsp.get_clients({ bufnr = 0 })[1]
      return client ~= nil
    end, true)
    t.notifications = {}
  end

  ---Waits until all that the server has sent so far is handled.
  local function settle()
    t.becomes(function()
      return vim.tbl_isempty(client.requests)
    end, true)
    client:request_sync('textDocument/foldingRange', { textDocument = { uri = vim.uri_from_bufnr(0) } }, 60000, 0)
  end

  local function type_a_line()
    vim.api.nvim_buf_set_lines(0, 0, 0, false, { '// typed' })
  end

  local function assert_only_typed()
    settle()
    t.equal(text(), '// typed\n' .. table.concat(MOVE, '\n'))
  end

  local function plan()
    local argument = { uri = vim.uri_from_bufnr(0), model = 'M' }
    client:request('workspace/executeCommand', { command = 'adammc.plan', arguments = { argument } }, function() end)
  end

  local function rename()
    local position = { line = t.line_of('switch a') - 1, character = 11 }
    local params = { textDocument = { uri = vim.uri_from_bufnr(0) }, position = position, newName = 'entry' }
    client:request('textDocument/rename', params)
  end

  ---Picks the first fix for the misspelled place, once `meanwhile` has run.
  local function fix(meanwhile)
    local is_picked = false
    vim.ui.select = function(actions, _, choose)
      meanwhile()
      choose(actions[1])
      is_picked = true
    end
    vim.fn.cursor(t.line_of('hree'), MOVE[#MOVE]:find('hree'))
    vim.lsp.buf.code_action()
    t.becomes(function()
      return is_picked
    end, true)
  end

  vim.lsp.handlers['window/showMessage'] = function(_, params)
    vim.notify(params.message)
  end

  open()
  plan()
  type_a_line()
  t.becomes(messages, 'batches')
  -- A slow server may hear of the line first, and then its edit is made for the new text.
  if messages():find('^Nothing was written') then
    assert_only_typed()
  else
    t.equal(vim.fn.getline(8, 9), { MOVE[7], '    update upd(c.fwd(d/-))' })
  end

  open()
  rename()
  type_a_line()
  assert_only_typed()

  open()
  vim.lsp.buf.format({ async = true })
  type_a_line()
  assert_only_typed()

  open()
  fix(type_a_line)
  t.becomes(messages, '^Nothing was written')
  assert_only_typed()

  -- Left alone, each of these edits lands, also in a buffer that was never changed.
  open()
  plan()
  t.becomes(messages, '^`M` is safe with 2 batches')
  assert(text():find('update upd(c.fwd(d/-))\n        >> upd(a.fwd(c/b));', 1, true), text())
  rename()
  t.becomes(text, 'switch entry, b')
  fix(function() end)
  t.becomes(text, 'G !here')
  vim.lsp.buf.format({ timeout_ms = 60000 })
  assert(text():find('b -- d, c -- d', 1, true), text())
end
