" What the grid shows, as screenstring() reads it back.

function s:rows(first, last, width = &columns)
  redraw!
  return map(range(a:first, a:last), {_, row -> trim(join(map(range(1, a:width), 'screenstring(row, v:val)'), ''), ' ', 2)})
endfunction

" The status line of a new window that is `width` columns wide.
function s:status(format, width)
  only!
  execute a:width 'vsplit'
  let &l:statusline = a:format
  return s:rows(winheight(0) + 1, winheight(0) + 1, a:width)[0]
endfunction

function Test_a_closed_fold_shows_its_text_and_the_fold_column_its_outline()
  call setline(1, ['a', 'b', 'c', 'd', 'e', 'f'])
  3,4fold
  2,5fold
  normal 2Gzo
  setlocal foldcolumn=2 relativenumber fillchars=fold:.,foldsep::,eob:$
  call assert_equal(['    1 a', '-   0 b', ':+  1 +---  2 lines: c..', ':   2 e', '    3 f', '$'], s:rows(1, 6, 24))
  setlocal foldcolumn=0 norelativenumber foldtext=v:foldstart.v:folddashes.v:foldend
  call assert_equal(['3--4..'], s:rows(3, 3, 6))
  call assert_equal(4, screenpos(0, 5, 1).row)
endfunction

function Test_linebreak_breakindent_and_showbreak_shape_the_rows()
  30vsplit
  call setline(1, '  the quick brown fox jumps over the lazy dog')
  setlocal linebreak
  call assert_equal(['  the quick brown fox jumps', 'over the lazy dog'], s:rows(1, 2, 30))
  setlocal breakindent showbreak=>
  call assert_equal(['  >over the lazy dog'], s:rows(2, 2, 30))
  normal 0wwgj
  call assert_equal([2, 7, 'r'], [winline(), wincol(), getline(1)[col('.') - 1]])
endfunction

function Test_listchars_mark_blanks_and_cut_lines()
  20vsplit
  call setline(1, ["  a\tb  c ", repeat('x', 30)])
  setlocal list nowrap listchars=lead:.,tab:<->,multispace:12,trail:~,extends:)
  call assert_equal(['..a<--->b12c~', repeat('x', 19) . ')'], s:rows(1, 2, 20))
endfunction

function Test_the_status_line_pads_groups_and_cuts()
  call setline(1, 'text')
  call assert_equal('001|1  |  a        z', s:status('%03l|%-3c|%3(a%{""}%)%=z', 20))
  call assert_equal('a        b         c', s:status('a%=b%=c', 20))
  call assert_equal('[+] x', s:status('%(<%r>%)%m x', 20))
  call assert_equal('ab<jklmnopqrstuvwxyz', s:status('ab%<cdefghijklmnopqrstuvwxyz', 20))
  call assert_equal('<efg', s:status('%.4{"abcdefg"}', 20))
endfunction

function Test_the_status_line_runs_expressions_in_their_windows()
  call setline(1, 'text')
  let g:format = '%{w:name} %{%"%l"%}'
  set statusline=%!g:format
  let w:name = 'lower'
  3split
  let w:name = 'upper'
  call assert_equal(['upper 1'], s:rows(4, 4))
  call assert_equal(['lower 1'], s:rows(&lines - 1, &lines - 1))
endfunction

function Test_the_status_line_takes_highlight_groups()
  highlight One guifg=#110000 ctermfg=1
  highlight User2 guifg=#002200 ctermfg=2
  call s:status('a%#One#b%2*c%*d', 20)
  let looks = map(range(1, 4), 'screenattr(winheight(0) + 1, v:val)')
  call assert_equal(3, len(uniq(sort(copy(looks)))))
  call assert_equal(looks[0], looks[3])
endfunction

function Test_tabline_winbar_and_rulerformat_are_formats()
  set showtabline=2 tabline=%1Ttabs:%{tabpagenr('$')} laststatus=0 rulerformat=%=at\ %l
  call setline(1, 'text')
  let height = winheight(0)
  setlocal winbar=bar\ %L
  call assert_equal(['tabs:1', 'bar 1', 'text'], s:rows(1, 3))
  call assert_equal(height - 1, winheight(0))
endfunction

function Test_matches_lie_over_each_other_by_priority()
  highlight Low guibg=#110000 ctermbg=1
  highlight High guibg=#002200 ctermbg=2
  call setline(1, ['abcd', 'ef'])
  let high = matchadd('High', 'b', 20)
  match Low /a\|b/
  call matchaddpos('High', [[2, 2]])
  redraw!
  call assert_equal([0, screenattr(1, 2)], [screenattr(1, 3), screenattr(2, 2)])
  call assert_notequal(screenattr(1, 1), screenattr(1, 2))
  call matchdelete(high)
  redraw!
  call assert_equal(screenattr(1, 1), screenattr(1, 2))
  let saved = getmatches()
  call clearmatches()
  call setmatches(saved)
  call assert_equal([saved, ['Low', 'a\|b']], [getmatches(), matcharg(1)])
  call assert_fails('call matchadd("Low", "x", 1, 2)', 'E798:')
endfunction

function Test_signs_share_a_line_by_priority_and_follow_it()
  call setline(1, ['one', 'two'])
  sign define low text=L
  call sign_define('high', #{text: 'HH'})
  sign place 7 line=2 name=low
  call assert_equal(1, sign_place(0, 'mine', 'high', '%', #{lnum: 2, priority: 20}))
  call assert_equal(['  one', 'HHtwo'], s:rows(1, 2))
  setlocal signcolumn=auto:3
  call append(1, 'new')
  call assert_equal(['    new', 'HHL two'], s:rows(2, 3))
  call assert_equal([#{id: 7, group: '', name: 'low', lnum: 3, priority: 10}], sign_getplaced('%')[0].signs)
  call sign_unplace('mine')
  setlocal number signcolumn=number
  call assert_equal(['  2 new', ' L  two'], s:rows(2, 3))
  sign unplace *
  call assert_equal([], sign_getplaced('%', #{group: '*'})[0].signs)
  call assert_fails('sign place 1 line=1 name=other', 'E155:')
endfunction

function Test_a_colour_file_is_found_and_read_again_for_the_other_background()
  call mkdir('colors')
  call writefile(['highlight clear', 'let g:colors_name = "mine"',
        \ 'execute "highlight Constant gui=bold ctermfg=3 guifg=" . (&background == "dark" ? "#ffffff" : "#000000")'],
        \ 'colors/mine.vim')
  set runtimepath^=.
  colorscheme mine
  let id = hlID('Constant')
  call assert_equal(['#ffffff', '3', '1'], [synIDattr(id, 'fg', 'gui'), synIDattr(id, 'fg', 'cterm'), synIDattr(id, 'bold', 'gui')])
  call assert_equal(id, synIDtrans(hlID('Number')))
  set background=light
  call assert_equal('#000000', synIDattr(id, 'fg', 'gui'))
  call assert_fails('colorscheme nowhere', 'E185:')
endfunction

function Test_a_default_link_gives_way_and_comes_back()
  highlight default link Mine Comment
  highlight link Mine Error
  highlight default link Mine Todo
  call assert_equal('Error', synIDattr(synIDtrans(hlID('Mine')), 'name'))
  highlight clear
  call assert_equal('Comment', synIDattr(synIDtrans(hlID('Mine')), 'name'))
endfunction

function Test_the_cursor_line_and_column_are_marked_as_asked()
  call setline(1, ['abc', 'def'])
  setlocal cursorcolumn cursorline cursorlineopt=number
  normal l
  redraw!
  call assert_equal([0, 0, 1], [screenattr(1, 1), screenattr(2, 1), screenattr(2, 2) > 0])
  highlight Mine guibg=#123456 ctermbg=1
  let plain = screenattr(2, 2)
  setlocal winhighlight=CursorColumn:Mine
  redraw!
  call assert_notequal(plain, screenattr(2, 2))
endfunction

function Test_a_substitution_is_previewed_while_it_is_typed()
  call setline(1, ['one two', 'two'])
  cnoremap <F2> <Cmd>let g:seen = <SID>rows(1, 2)<CR>
  call feedkeys(":%s/two/three\<F2>\<C-C>", 'tx')
  call assert_equal([['one three', 'three'], ['one two', 'two']], [g:seen, getline(1, 2)])
endfunction

function Test_a_message_has_the_colours_of_its_pieces()
  highlight One guifg=Red ctermfg=1
  highlight Two guifg=Blue ctermfg=4
  call nvim_echo([['a', 'One'], ['b', 'Two'], ['c']], v:false, {})
  let [one, two, plain] = map([1, 2, 3], 'screenattr(&lines, v:val)')
  call assert_equal(3, len(uniq(sort([one, two, plain]))))
  call nvim_echo([['']], v:false, {})
  echohl Two | echon 'x' | echohl None | echon 'y'
  call assert_equal([two, plain], map([1, 2], 'screenattr(&lines, v:val)'))
endfunction

function Test_cmdheight_leaves_a_window_its_row()
  set cmdheight=10 lines=5
  call setline(1, 'text')
  call assert_equal('t', screenstring(1, 1))
endfunction

function Test_a_buffer_without_a_file_is_called_scratch()
  call assert_equal('[No Name]', nvim_eval_statusline('%f', {}).str)
  setlocal buftype=nofile
  call assert_equal('[Scratch]', nvim_eval_statusline('%f', {}).str)
endfunction
