autocmd BufNewFile,BufRead *.ifc setfiletype ifc
