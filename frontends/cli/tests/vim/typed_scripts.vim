" What scripts do when a person's keys start them. Keys are read while a test waits, which in Neovim they are not.

function s:Type(keys)
  unlet! g:is_typed
  call nvim_input(a:keys .. ':let g:is_typed = 1<CR>')
  call assert_equal(0, wait(10000, {-> exists('g:is_typed')}, 1))
endfunction

function Careless()
  call Missing()
  call add(g:reached, 'careless')
endfunction

function Careful() abort
  call Missing()
  call add(g:reached, 'careful')
endfunction

function Test_only_abort_ends_a_function_at_an_error()
  let g:reached = []
  call s:Type(':call Careless()<CR>:call Careful()<CR>')
  call assert_equal(['careless'], g:reached)
  call assert_match('^E117:', v:errmsg)
endfunction

function Test_a_typed_search_says_which_match_it_is_on()
  call setline(1, ['x', 'x', 'x'])
  redir => g:said
  call s:Type('/x<CR>nn')
  redir END
  call assert_match('/x \+\[2/3\]\n/x \+\[3/3\]\n/x \+W \[1/3\]', g:said)
endfunction

function Searches()
  /b
endfunction

function Test_a_function_leaves_the_last_search_as_it_was()
  call setline(1, ['a', 'b'])
  call s:Type('/a<CR>:call Searches()<CR>')
  call assert_equal([2, 'a'], [line('.'), @/])
endfunction
