" Completion in insert mode.

" The last line, after typing in a new one.
function s:Typed(keys)
  call feedkeys('Go' .. a:keys .. "\<Esc>", 'tx')
  let line = getline('$')
  $delete _
  return line
endfunction

function Fruit(findstart, base)
  if a:findstart
    return match(getline('.'), '\a*$')
  endif
  call complete_add(a:base .. '!')
  return filter(['pear', {'word': 'plum', 'user_data': 7}, 'fig'], {_, it -> string(it) =~ "'" .. a:base})
endfunction

function Test_words_come_in_the_order_of_the_search()
  call setline(1, 'red rose ruby')
  call assert_equal('red', s:Typed("r\<C-n>"))
  call assert_equal('rose', s:Typed("r\<C-p>\<C-p>"))
  call assert_equal('r', s:Typed("r\<C-n>\<C-p>"))
  call assert_equal('r', s:Typed("r\<C-n>\<C-e>"))
  call assert_equal('rose', s:Typed("r\<C-n>\<Down>\<CR>"))
  call assert_equal('ruby', s:Typed("r\<C-n>\<C-p>u\<C-n>"))
  call assert_equal('red rose ruby', s:Typed("re\<C-n>\<C-x>\<C-n>\<C-x>\<C-n>"))
endfunction

function Test_complete_names_the_places()
  call setline(1, 'elsewhere')
  new
  call writefile(['elm elk'], 'words')
  call assert_equal('elsewhere', s:Typed("el\<C-n>"))
  call assert_equal('el', s:Typed("el\<C-x>\<C-n>"))
  set complete=kwords dictionary=words
  call assert_equal('elm', s:Typed("el\<C-n>"))
  call assert_equal('elk', s:Typed("el\<C-x>\<C-k>\<C-k>"))
endfunction

function Test_a_buffer_that_is_not_loaded_is_read_from_its_file()
  call writefile(['faraway'], 'other')
  badd other
  call assert_equal('faraway', s:Typed("far\<C-n>"))
endfunction

function Test_lines_files_commands_and_synonyms()
  call setline(1, ['  let a = 1', 'next'])
  call mkdir('folder')
  call writefile(['big large'], 'folder/synonyms')
  set thesaurus=folder/synonyms
  call assert_equal('let a = 1', s:Typed("le\<C-x>\<C-l>"))
  call assert_equal('folder/synonyms', s:Typed("fol\<C-x>\<C-f>\<C-x>\<C-f>"))
  call assert_equal('vsplit', s:Typed("vspl\<C-x>\<C-v>"))
  call assert_equal('large', s:Typed("big\<C-x>\<C-t>\<C-n>"))
  call assert_equal('next', s:Typed("le\<C-x>\<C-l>\<C-x>\<C-l>"))
endfunction

function Test_completeopt_says_what_goes_in_first()
  call setline(1, 'stone story')
  for [option, first, accepted] in [['noinsert', 's', 'stone'], ['noselect', 's', 's']]
    let &completeopt = 'menu,' .. option
    call assert_equal([first, accepted], [s:Typed("s\<C-n>"), s:Typed("s\<C-n>\<C-y>")], option)
  endfor
  set completeopt=menu,longest
  call assert_equal('sto', s:Typed("s\<C-n>"))
  set completeopt=menu,fuzzy
  call assert_equal('story', s:Typed("sry\<C-n>"))
  set completeopt=menu,nearest
  call append(1, 'stem')
  call assert_equal('stem', s:Typed("s\<C-n>"))
endfunction

function Test_infercase_follows_what_was_typed()
  call setline(1, 'Window')
  set ignorecase
  call assert_equal('Window', s:Typed("wi\<C-n>"))
  set infercase
  call assert_equal(['window', 'WINDOW'], [s:Typed("wi\<C-n>"), s:Typed("WI\<C-n>")])
endfunction

function Test_a_function_gives_the_matches()
  set completefunc=Fruit omnifunc=Fruit
  call assert_equal('a p!', s:Typed("a p\<C-x>\<C-u>"))
  call assert_equal('plum', s:Typed("p\<C-x>\<C-o>\<C-n>\<C-n>"))
  call assert_equal(7, v:completed_item.user_data)
  set complete=F
  call assert_equal('f!', s:Typed("f\<C-n>"))
  set completefunc=
  call assert_fails("normal i\<C-x>\<C-u>", 'E764:')
endfunction

function Test_the_key_of_a_completion_goes_on_though_it_is_mapped()
  set completefunc=Fruit
  call assert_equal('pear', s:Typed("p\<C-x>\<C-u>\<C-u>"))
endfunction

function Test_a_completion_function_may_not_change_the_text()
  set completefunc={...\ ->\ execute('delete')}
  call setline(1, ['a', 'b'])
  call assert_fails("normal A\<C-x>\<C-u>", 'E565:')
  call assert_equal(['a', 'b'], getline(1, '$'))
endfunction

function Test_a_script_opens_the_menu_and_hears_of_it()
  let g:seen = []
  autocmd CompleteChanged * call add(g:seen, [v:event.completed_item.word, v:event.size, pum_getpos().size])
  autocmd CompleteDonePre * call add(g:seen, complete_info(['mode', 'selected']))
  autocmd CompleteDone * call add(g:seen, [v:event.reason, v:completed_item.word, pumvisible()])
  inoremap <F2> <Cmd>call complete(1, ['one', 'two', 'one'])<CR>
  call feedkeys("i\<F2>\<C-n>\<C-y>\<Esc>", 'tx')
  call assert_equal([['one', 2, 2], ['two', 2, 2], {'mode': 'eval', 'selected': 1}, ['accept', 'two', 0]], g:seen)
  call assert_equal('two', getline(1))
  call assert_fails('call complete(1, [])', 'E785:')
endfunction

function Test_a_completion_is_repeated_and_undone_with_its_change()
  call setline(1, ['marble', '', ''])
  let &undolevels = &undolevels
  call feedkeys("jAm\<C-n>!\<Esc>j.", 'tx')
  call assert_equal(['marble', 'marble!', 'marble!'], getline(1, '$'))
  normal uu
  call assert_equal(['marble', '', ''], getline(1, '$'))
endfunction

function Test_CTRL_X_scrolls_as_far_as_the_cursor_stays_in_sight()
  call setline(1, range(100))
  call feedkeys("3Gi\<C-x>\<C-e>\<C-e>\<C-e>\<C-e>\<Esc>", 'tx')
  call assert_equal([3, 3], [line('w0'), line('.')])
endfunction

function Test_autocomplete_opens_the_menu_and_selects_nothing()
  call setline(1, 'meadow')
  set autocomplete
  call timer_start(0, {-> feedkeys("\<C-n>\<Esc>", 't')})
  call feedkeys('ome', 'tx!')
  call assert_equal('meadow', getline(2))
endfunction
