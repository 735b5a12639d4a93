" Commands that scripts define.

function s:fruits(lead, line, at)
  return "apple\napricot\npear"
endfunction

function s:arguments(lead, line, at)
  return [a:lead, a:line, string(a:at)]
endfunction

function Test_a_command_completes_by_a_function_of_its_script()
  command -nargs=1 -complete=custom,s:fruits Eat :
  command -nargs=* -complete=customlist,s:arguments Show :
  call assert_equal(['apple', 'apricot'], getcompletion('Eat ap', 'cmdline'))
  call assert_equal(['b', 'Show a b', '8'], getcompletion('Show a b', 'cmdline'))
endfunction

function Test_wrong_attributes_are_refused()
  for [attribute, error] in items({'-addr=rooms': 'E180:', '-complete': 'E179:', '-complete=custom': 'E467:',
        \ '-nargs=2': 'E176:', '-count=1 -range=2': 'E177:', '-complete=file': 'E1208:', '-size': 'E181:'})
    call assert_fails('command ' . attribute . ' Go :', error)
  endfor
endfunction

function Test_an_address_kind_gives_a_command_a_range()
  command -addr=windows Go let g:range = [<line1>, <line2>]
  split
  %Go
  call assert_equal([1, 2], g:range)
endfunction

function Test_a_command_is_given_its_modifiers()
  command Go let g:modifiers = <q-mods>
  silent! keepalt botright vertical Go
  call assert_equal('keepalt silent! botright vertical', g:modifiers)
endfunction

function Test_key_names_in_a_definition_are_keys()
  command Go normal! ia<Tab>b<Esc>
  Go
  call assert_equal("a\tb", getline(1))
endfunction

function Test_commands_are_listed_in_columns()
  command -bang -buffer -nargs=? -range=% -complete=file Go echo
  call assert_equal('!b  Go                ?    %       file        echo', split(execute('command Go'), "\n")[1])
  delcommand -buffer Go
  call assert_fails('delcommand -buffer Go', 'E1237:')
endfunction

function Test_a_default_of_minus_one_tells_no_range_from_line_zero()
  let g:counts = []
  command -range=-1 -bar Go call add(g:counts, <count>)
  Go
  0Go
  1Go
  call assert_equal([-1, 0, 1], g:counts)
endfunction
