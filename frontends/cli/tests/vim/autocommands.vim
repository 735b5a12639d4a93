" Autocommands, and the events that come of waiting or of a change.

" Types keys as a person would, and returns when an autocommand has fed the key that ends the last mode.
function s:type_and_wait(keys)
  call feedkeys(a:keys, 'tx!')
endfunction

function Test_a_change_of_mode_is_an_event()
  let g:log = []
  autocmd ModeChanged *:* call add(g:log, v:event.old_mode . '>' . v:event.new_mode)
  call feedkeys("v\<Esc>i\<Esc>", 'tx')
  call assert_equal(['n>v', 'v>n', 'n>i', 'i>n'], g:log)
endfunction

function Test_the_cursor_is_held_in_insert_mode_after_updatetime()
  set updatetime=1
  autocmd CursorHoldI * call feedkeys("held\<Esc>")
  call s:type_and_wait('i')
  call assert_equal('held', getline(1))
endfunction

function Test_the_state_is_safe_when_all_keys_are_done()
  autocmd SafeState * ++once call feedkeys(getline(1) . "\<Esc>")
  call s:type_and_wait('iab')
  call assert_equal('abab', getline(1))
endfunction

function Test_the_first_change_sets_modified()
  autocmd BufModifiedSet * call feedkeys(&modified . "\<Esc>")
  call s:type_and_wait('ia')
  call assert_equal('a1', getline(1))
endfunction

function Test_resized_windows_are_named()
  split
  autocmd WinResized * ++once call feedkeys(len(v:event.windows) . "\<Esc>")
  call s:type_and_wait("\<C-W>+i")
  call assert_equal('2', getline(1))
endfunction

function Test_eventignore_can_spare_one_event()
  let g:log = []
  autocmd WinEnter * call add(g:log, 'enter')
  autocmd WinLeave * call add(g:log, 'leave')
  set eventignore=all,-WinLeave
  split
  call assert_equal(['leave'], g:log)
  set eventignore=
  setlocal eventignorewin=WinLeave
  wincmd w
  call assert_equal(['leave', 'enter'], g:log)
endfunction

function Test_a_deleted_group_leaves_its_autocommands_with_a_warning()
  augroup mine
    autocmd User One,AVeryLongPattern echo
  augroup END
  let listing = ['--- Autocommands ---', 'mine  User', '    One       echo', '    AVeryLongPattern', '              echo']
  call assert_equal(listing, split(execute('autocmd mine'), "\n"))
  call assert_match('W19:', execute('augroup! mine'))
  call assert_match('--Deleted--  User', execute('autocmd User'))
endfunction

function Test_an_event_that_never_happens_warns_once()
  call assert_match('TermOpen never happens', execute('autocmd TermOpen * echo'))
  call assert_equal('', execute('autocmd TermOpen * echo'))
  call assert_equal('', execute('autocmd! LspAttach'))
endfunction

function Test_an_exception_in_an_autocommand_reaches_the_catcher()
  autocmd BufWritePre * throw 'refused'
  try
    write text
  catch
    let caught = v:exception
  endtry
  call assert_equal(['refused', 0], [caught, filereadable('text')])
endfunction

function Test_an_autocommand_does_not_see_the_variables_of_a_function()
  let where = 'local'
  autocmd User Go let where = 'global'
  doautocmd User Go
  call assert_equal(['local', 'global'], [where, g:where])
endfunction

function Test_the_details_of_an_event_cannot_be_changed()
  call setline(1, 'a')
  autocmd TextYankPost * let v:event.mine = 'x'
  call assert_fails('normal! yy', 'E742:')
endfunction

function Test_an_autocommand_can_source_in_the_editors_place()
  autocmd SourceCmd *.recipe let g:sourced = expand('<afile>:t')
  source soup.recipe
  call assert_equal('soup.recipe', g:sourced)
endfunction
