std = 'luajit'
globals = { 'vim' }
max_line_length = false -- StyLua's job
