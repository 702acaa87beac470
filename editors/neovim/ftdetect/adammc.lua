vim.filetype.add({ extension = { adam = 'adam', ADAM = 'adam', apt = 'apt', APT = 'apt' } })
