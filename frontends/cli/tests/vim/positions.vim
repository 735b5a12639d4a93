function Test_columns_may_count_characters()
  call setline(1, "éé\tx")
  call setcursorcharpos(1, 3)
  call assert_equal([5, 3, [0, 1, 3, 0]], [col('.'), charcol('.'), getcharpos('.')])
  call assert_equal([[3, 8], 5, 6], [virtcol('.', 1), virtcol2col(0, 1, 6), virtcol2col(0, 1, 99)])
  call setcharpos("'a", [0, 1, 2, 0])
  call assert_equal([3, 5], [col("'a"), charcol([1, '$'])])
endfunction

function Test_the_jump_list_is_listed_and_cleared()
  call setline(1, range(1, 9))
  clearjumps
  execute "normal! 3G5G7G\<C-O>"
  let [jumps, index] = getjumplist()
  call assert_equal([[1, 3, 5, 7], 2], [map(jumps, 'v:val.lnum'), index])
  call assert_equal('>  0     5    0 5', split(execute('jumps'), "\n")[3])
  clearjumps
  call assert_equal([[], 0], getjumplist())
endfunction

function Test_a_jump_drops_the_later_ones_of_a_stack()
  set jumpoptions=stack
  call setline(1, range(1, 9))
  clearjumps
  execute "normal! 3G5G7G2\<C-O>9G"
  call assert_equal([1, 3], map(getjumplist()[0], 'v:val.lnum'))
endfunction

function Test_a_jump_back_restores_the_view()
  set jumpoptions=view
  call setline(1, range(1, 200))
  execute "normal! 100GztG\<C-O>"
  call assert_equal(100, line('w0'))
endfunction

function Test_changes_and_marks_are_listed()
  call setline(1, ['one', 'two', 'three'])
  call feedkeys("jlxmaGx", 'tx')
  call assert_equal([[2, 1], [3, 1]], map(getchangelist()[0][-2:], '[v:val.lnum, v:val.col]'))
  call assert_equal('    1     3    1 tree', split(execute('changes'), "\n")[-2])
  call assert_equal({'mark': "'a", 'pos': [bufnr(), 2, 2, 0]}, getmarklist('%')[0])
endfunction

function Test_lockmarks_and_keepjumps_leave_marks_alone()
  call setline(1, ['one', 'two', 'three'])
  normal! Gmax
  lockmarks keepjumps 1put ='new'
  call assert_equal([3, 3, 3], [line("'a"), line("'["), line("'.")])
endfunction

function Test_brackets_go_to_the_nearest_marks()
  call setline(1, repeat([' text'], 5))
  normal! 2G$ma4G$mbgg]`
  call assert_equal([2, 5], getpos('.')[1:2])
  normal! ]'
  call assert_equal([4, 2], getpos('.')[1:2])
endfunction

function Test_motions_know_methods_conditionals_and_comments()
  call setline(1, ['class {', 'f() { if {} }', '#if A', '/* one', 'two */', '#else', '#endif', 'g() {', '}', '}'])
  for [keys, line] in [['2G$]m', 8], ['9G[M', 2], ['4G]#', 6], ['5G[#', 3], ['3G%%', 7], ['5G[*', 4], ['4G0%', 5]]
    execute 'normal! ' .. keys
    call assert_equal(line, line('.'), keys)
  endfor
endfunction

function Test_nroff_macros_start_paragraphs()
  set paragraphs=XX
  call setline(1, ['one', '.YY', '.XX', 'two'])
  normal! }
  call assert_equal(3, line('.'))
endfunction

function Test_quoteescape_names_the_escape()
  setlocal quoteescape=^
  call setline(1, '"a^"b\" c')
  normal! yi"
  call assert_equal('a^"b\', @")
endfunction

function Test_the_last_find_can_be_set()
  call setline(1, 'a,b,c')
  call setcharsearch({'char': ',', 'forward': 1, 'until': 0})
  normal! ;;
  call assert_equal([4, ','], [col('.'), getcharsearch().char])
endfunction

function Test_gF_opens_the_file_at_its_line()
  call mkdir('lib')
  call writefile(['one', 'two'], 'lib/part.txt')
  set hidden path=lib suffixesadd=.txt
  call setline(1, ['see part:2.', 'x.part', 'nothing'])
  normal! wgF
  call assert_equal(['part.txt', 2], [expand('%:t'), line('.')])
  buffer #
  setlocal includeexpr=v:fname[2:]
  normal! 2Ggf
  call assert_equal('part.txt', expand('%:t'))
  buffer #
  call assert_fails('normal! 3Ggf', 'E447:')
endfunction

function Test_K_runs_keywordprg()
  command -nargs=* Look let g:asked = <q-args>
  set keywordprg=:Look
  call setline(1, 'some word')
  normal! wK
  call assert_equal('word', g:asked)
endfunction

function Test_g_ctrl_g_counts_words()
  call setline(1, ['one two', 'three'])
  call assert_match('Col 5 of 7; Line 1 of 2; Word 2 of 3; Byte 5 of 14', execute("normal! wg\<C-G>"))
  call assert_match('116', execute('ascii'))
endfunction

function Test_ga_names_the_digraph()
  call setline(1, 'é')
  call assert_equal("\n<é> 233, Hex 00e9, Oct 351, Digr e'", execute('normal! ga'))
endfunction
