-- A start that settles a spec is stepped like a whole run, and says that it is only a start.
local t = require('support')

t.use_plugin({ engine = 'explicit' })
t.edit(t.write('grow.adam', {
  'net Grow {',
  '    bounded;',
  '    marked place run;',
  '    place queue;',
  '    transition make: run -> run, queue;',
  '    spec small: G count(queue) <= 2;',
  '}',
}))
t.becomes(t.signs, '^○$')

vim.cmd('Adammc check small')
t.becomes(require('adammc').status, '^1 violated · step 3/3$')
t.becomes(t.notes, 'certain from here, however the run goes on')
t.equal(t.notifications, {})
