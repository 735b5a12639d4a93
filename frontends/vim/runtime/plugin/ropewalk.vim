" Shares buffers with a Ropewalk daemon. See :help ropewalk

if exists('g:loaded_ropewalk') || &compatible
  finish
endif
let g:loaded_ropewalk = 1

command! -bar -bang -nargs=? -complete=file RopewalkAttach call ropewalk#attach(<q-args>, <bang>0)
command! -bar RopewalkDetach call ropewalk#detach()
