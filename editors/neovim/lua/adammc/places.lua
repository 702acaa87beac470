-- From the server's locations to buffers, lines and bytes.

local M = {}

---Lines and columns count from 0.
---@class adammc.Place
---@field buffer integer
---@field line integer
---@field column integer
---@field end_line integer
---@field end_column integer

---@param buffer integer
---@param position lsp.Position
---@param encoding string
---@return integer
function M.column(buffer, position, encoding)
  local line = vim.api.nvim_buf_get_lines(buffer, position.line, position.line + 1, false)[1]
  return line and vim.str_byteindex(line, encoding, position.character, false) or position.character
end

---@param state adammc.State
---@param location lsp.Location
---@return adammc.Place
function M.of(state, location)
  local buffer = location.uri == state.uri and state.buffer or vim.uri_to_bufnr(location.uri)
  local from, to, encoding = location.range.start, location.range['end'], state.client.offset_encoding
  return {
    buffer = buffer,
    line = from.line,
    column = M.column(buffer, from, encoding),
    end_line = to.line,
    end_column = M.column(buffer, to, encoding),
  }
end

---Moves the window's cursor there, if the window shows that buffer.
---@param window integer
---@param place adammc.Place
function M.go_to(window, place)
  if vim.api.nvim_win_get_buf(window) == place.buffer then
    vim.api.nvim_win_call(window, function()
      vim.fn.cursor(place.line + 1, place.column + 1)
      vim.cmd('normal! zv')
    end)
  end
end

---Scrolls there, in each window that shows the buffer but not the line. CTRL-O leads back.
---@param place adammc.Place
function M.reveal(place)
  for _, window in ipairs(vim.fn.win_findbuf(place.buffer)) do
    local is_visible = vim.fn.line('w0', window) <= place.line + 1 and place.line < vim.fn.line('w$', window)
    if not is_visible and vim.fn.mode() == 'n' then
      vim.api.nvim_win_call(window, function()
        vim.cmd("normal! m'")
        M.go_to(window, place)
        vim.cmd('normal! zz')
      end)
    end
  end
end

return M
