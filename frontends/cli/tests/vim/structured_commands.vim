" nvim_cmd() and nvim_parse_cmd().

function Test_a_command_is_taken_apart()
  call setline(1, range(9))
  let it = nvim_parse_cmd('silent! vertical 2,4d x | echo 1', {})
  call assert_equal(['delete', [2, 4], 'x', [], 'echo 1'], [it.cmd, it.range, it.reg, it.args, it.nextcmd])
  call assert_equal([v:true, v:true, v:true, -1], [it.mods.silent, it.mods.emsg_silent, it.mods.vertical, it.mods.tab])
  call assert_true(has_key(nvim_parse_cmd('delete x 3', {}), 'count'))
  let it = nvim_parse_cmd('argadd a\ b c', {})
  call assert_equal([['a b', 'c'], '*', 'arg'], [it.args, it.nargs, it.addr])
  call assert_fails('call nvim_parse_cmd("Nothing", {})', 'E492:')
endfunction

function Test_what_was_parsed_can_be_run()
  call setline(1, ['a', 'a', 'a'])
  call nvim_cmd(nvim_parse_cmd('2,3s/a/b/', {}), {})
  call assert_equal(['a', 'b', 'b'], getline(1, '$'))
endfunction

function Test_an_argument_stays_one_and_starts_no_command()
  command -nargs=* -bar Note let g:seen = [<f-args>]
  call nvim_cmd(#{cmd: 'Note', args: ['a b', 'c|d', 3]}, {})
  call assert_equal(['a b', 'c|d', '3'], g:seen)
  call nvim_cmd(#{cmd: 'edit', args: ['a %|b'], magic: #{file: v:false}}, {})
  call assert_equal('a %|b', bufname())
endfunction

function Test_modifiers_counts_and_output()
  call nvim_cmd(#{cmd: 'split', range: [10], mods: #{vertical: v:true, split: 'botright'}}, {})
  call assert_equal([2, 10], [winnr(), winwidth(0)])
  call assert_equal('3', nvim_cmd(#{cmd: 'echo', args: ['1 + 2']}, #{output: v:true}))
  call setline(1, ['a', 'b', 'c'])
  call nvim_cmd(#{cmd: 'delete', count: 2, reg: 'x'}, {})
  call assert_equal("a\nb\n", @x)
endfunction

function Test_what_a_command_does_not_take_is_refused()
  call assert_fails('call nvim_cmd(#{cmd: "pwd", range: [1]}, {})', 'cannot accept range')
  call assert_fails('call nvim_cmd(#{cmd: "Nothing"}, {})', 'Command not found')
endfunction
