-- With the plugin, no edit lands on a text that it was not made for.
local t = require('support')

t.use_plugin({ engine = 'explicit' })
require('late_edits')(function() end)
