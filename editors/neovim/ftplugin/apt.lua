vim.cmd.runtime('ftplugin/adam.lua')
