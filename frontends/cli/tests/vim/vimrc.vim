" A configuration of the kind that people bring.

let s:vimrc =<< trim END
  set nocompatible
  scriptencoding utf-8
  filetype plugin indent on
  syntax enable
  if has('termguicolors') && &term !~# 'linux'
    set termguicolors
  endif
  if version >= 703
    set colorcolumn=80 undolevels=500
  endif
  set encoding=utf-8 hidden autoread history=500
  set number relativenumber cursorline signcolumn=yes laststatus=2 showcmd
  set tabstop=4 shiftwidth=4 softtabstop=4 expandtab smartindent shiftround
  set ignorecase smartcase incsearch hlsearch
  set wildmenu wildmode=longest:full,full wildignore+=*.o,*/target/*
  set scrolloff=3 splitbelow splitright linebreak breakindent
  set list listchars=tab:>\ ,trail:-
  set backspace=indent,eol,start formatoptions+=j completeopt=menuone,noselect
  set foldmethod=indent foldlevelstart=99 updatetime=300
  set statusline=%f\ %m%=%{&filetype}\ %l:%c
  silent! packadd! matchit

  let mapleader = ','
  nnoremap <silent> <Leader><Space> :nohlsearch<CR>
  nnoremap <Leader>v :edit $MYVIMRC<CR>
  nnoremap <expr> j v:count ? 'j' : 'gj'
  nnoremap <C-h> <C-w>h
  xnoremap < <gv
  inoremap jk <Esc>
  inoremap <expr> <Tab> pumvisible() ? "\<C-n>" : "\<Tab>"
  cnoremap <expr> %% getcmdtype() ==# ':' ? expand('%:h') . '/' : '%%'
  iabbrev adn and
  cnoreabbrev W w

  function! s:trim() abort
    let view = winsaveview()
    keeppatterns %s/\s\+$//e
    call winrestview(view)
  endfunction
  command! -bar Trim call s:trim()
  nnoremap <Leader>t :call <SID>trim()<CR>

  augroup mine
    autocmd!
    autocmd BufWritePre *.txt Trim
    autocmd FileType make setlocal noexpandtab
    autocmd BufRead,BufNewFile *.notes setfiletype markdown
    autocmd BufReadPost *
          \ if line("'\"") >= 1 && line("'\"") <= line('$') |
          \   execute 'normal! g`"' |
          \ endif
    autocmd InsertEnter * set norelativenumber
    autocmd InsertLeave * set relativenumber
    autocmd FocusGained,CursorHold * checktime
    autocmd VimResized * wincmd =
  augroup END

  highlight Trailing ctermbg=red guibg=red
  match Trailing /\s\+$/
  if filereadable(expand('~/.vimrc.local'))
    source ~/.vimrc.local
  endif
END

function Test_a_typical_vimrc_loads_and_acts()
  call writefile(s:vimrc, 'vimrc')
  source vimrc
  edit list.txt
  call feedkeys("isalt adn pepper\<CR>\<Tab>oil  jk:W\<CR>", 'tx')
  call assert_equal(['salt and pepper', '    oil'], readfile('list.txt'))
endfunction
