-- The plugin is of the server's version, and says so once where it is not.
local t = require('support')

t.use_plugin({})
local status = require('adammc').status
t.open_example('airport.adam')
t.becomes(status, 'unchecked')
t.equal(t.notifications, {})

local client = vim.lsp.get_clients()[1]
local real = client.server_info.version
client.server_info.version = '9.1.0'
for _, example in ipairs({ 'mutex.adam', 'ferry.apt' }) do
  t.open_example(example)
  t.becomes(status, 'unchecked')
end
t.equal(#t.notifications, 1)
assert(t.notifications[1]:find(('the plugin is %s, but adammc-lsp is 9.1.0'):format(real), 1, true), t.notifications[1])
