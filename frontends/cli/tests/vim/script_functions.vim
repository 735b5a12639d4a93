" User functions: autoloading, the call stack, :defer and errors.

function s:Plugin(path, lines)
  call writefile(a:lines, a:path, 'p')
  let &runtimepath = getcwd() .. '/plug'
endfunction

function Test_a_call_loads_its_autoload_script()
  call s:Plugin('plug/autoload/shop/till.vim', ['let shop#till#rate = 3', 'function shop#till#sum(a, b)', 'return a:a + a:b', 'endfunction'])
  call assert_false(exists('*shop#till#sum'))
  call assert_false(exists('g:shop#till#rate'))
  call assert_equal(5, shop#till#sum(2, 3))
  call assert_true(exists('*shop#till#sum'))
  call assert_fails('call shop#till#refund()', 'E117:')
endfunction

function Test_reading_a_variable_loads_its_autoload_script_once()
  call s:Plugin('plug/autoload/shop.vim', ['let g:loads = get(g:, "loads") + 1', 'let shop#name = "corner"'])
  call assert_fails('echo g:shop#owner', 'E121:')
  call assert_equal('corner', g:shop#name)
  call assert_fails('echo g:shop#owner', 'E121:')
  call assert_equal(1, g:loads)
endfunction

function Test_an_autoload_name_must_fit_its_file()
  call writefile(['function other#name()', 'endfunction'], 'mine.vim')
  call assert_fails('source mine.vim', 'E746:')
endfunction

function Test_an_autocommand_may_define_a_missing_function()
  call writefile(['function LateAnswer()', 'return 42', 'endfunction'], 'late.vim')
  autocmd FuncUndefined Late* source late.vim
  call assert_equal(42, LateAnswer())
endfunction

function Test_a_function_knows_where_it_is()
  call writefile(['let g:list = [1,', '  \ 2]', 'function s:Where()', '  let x = [', '  \ ]',
        \ '  return map(["<sfile>", "<stack>", "<script>:t", "<slnum>", "<sflnum>", "<SID>"], "expand(v:val)")',
        \ 'endfunction', 'let g:where = s:Where()', 'let g:file = expand("<sfile>:t")'], 'where.vim')
  source where.vim
  call assert_match('where\.vim\[8\]\.\.function ' .. g:where[5] .. 'Where$', g:where[0])
  call assert_equal([g:where[0] .. '[3]', 'where.vim', '3', '6'], g:where[1:4])
  call assert_equal('where.vim', g:file)
endfunction

function s:Throws()
  let unused = 1
  throw 'up'
endfunction

function Test_a_handler_learns_where_the_exception_arose()
  try
    call s:Throws()
  catch
    call assert_match('_Throws, line 2$', v:throwpoint)
  endtry
  call assert_equal('', v:throwpoint)
endfunction

function s:Defers(log)
  defer add(a:log, 'first')
  defer add(a:log, 'second')
  call writefile([], 'passing', 'D')
  call mkdir('tree/branch', 'pR')
  call add(a:log, filereadable('passing'))
  throw 'out'
endfunction

function Test_deferred_calls_run_last_first_even_after_an_exception()
  let log = []
  try
    call s:Defers(log)
  catch /out/
  endtry
  call assert_equal([1, 'second', 'first'], log)
  call assert_equal('', glob('passing') .. glob('tree'))
endfunction

function s:Meddles(...)
  call assert_fails('let a:000[0] = 2', 'E742:')
  call assert_fails('call remove(a:, "1")', 'E742:')
  call assert_fails('let a:["new"] = 2', 'E461:')
  call assert_fails('delfunction s:Meddles', 'E131:')
endfunction

function Test_a_running_function_and_its_arguments_cannot_change()
  call s:Meddles(1)
endfunction

function Test_a_lambda_is_found_by_its_name_while_it_lives()
  let Double = {x -> 2 * x}
  call assert_equal(8, call(function(get(Double, 'name')), [4]))
  call assert_equal({'required': 1, 'optional': 0, 'varargs': v:true}, get(Double, 'arity'))
endfunction

function Test_functions_are_listed_by_pattern()
  call assert_match('^\nfunction <SNR>\d\+_Defers(log)$', execute('function /_Defers$'))
endfunction

function Test_a_failed_check_can_name_its_line_and_function()
  call assert_fails('call s:Throws()', ['E605:.*up'])
  call assert_fails('call s:Meddles2()', 'E117:', '', 2, 'Test_a_failed_check')
  call assert_nobeep('normal! 0')
  call assert_beeps('normal! k')
endfunction

function Test_a_method_call_puts_its_base_before_bound_arguments()
  let Join = function({a, b, c -> a .. b .. c}, ['2'])
  call assert_equal('123', '1'->Join('3'))
endfunction

function Test_brackets_after_brackets_are_no_call()
  let word = 'a'
  call assert_equal("\na b 801", execute('echo (word) ("b") version'))
endfunction

function Test_the_sandbox_keeps_scripts_from_files()
  call assert_fails('sandbox call writefile([], "made")', 'E48:')
  call assert_false(filereadable('made'))
endfunction

function Test_a_timer_can_be_described_and_paused()
  let timer = timer_start(100000, 'len', #{repeat: 3})
  call timer_pause(timer, 1)
  let info = timer_info(timer)[0]
  call assert_equal([100000, 3, 1], [info.time, info.repeat, info.paused])
  call timer_stop(timer)
  call assert_equal([], timer_info(timer))
endfunction

function Test_an_option_for_windows_exists_only_by_name()
  call assert_equal([1, 0, 1], [exists('&shellslash'), exists('+ssl'), exists('+tabstop')])
endfunction
