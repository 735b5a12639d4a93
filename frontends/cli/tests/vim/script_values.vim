" Values, and the built-in functions that need no editor.

function Test_a_blob_is_indexed_joined_and_changed_in_place()
  let bytes = 0z0A0b.0C
  let alias = bytes
  let bytes[3] = 13
  let bytes += 0zFF
  let bytes[0:1] = 0z0102
  call assert_equal('0z01020C0D.FF', string(alias))
  call assert_equal([255, 0z020C, 5, v:t_blob], [bytes[-1], bytes[1:2], len(bytes), type(bytes)])
  call assert_true(alias is bytes && copy(bytes) isnot bytes && copy(bytes) == bytes)
  call assert_fails('echo bytes[9]', 'E979:')
  call assert_fails('let bytes[0:1] = 0z00', 'E972:')
  call assert_fails('echo 0z123', 'E973:')
endfunction

function Test_list_functions_take_blobs()
  call assert_equal(0z030201, reverse(insert(add(0z02, 3), 1)))
  call assert_equal([2, 1, -1], [remove(0z0102, 1), index(0z0102, 2), get(0z, 0)])
  call assert_equal(0z0406, filter(map(0z010203, 'v:val * 2'), 'v:val > 2'))
  call assert_equal([7, 8], blob2list(list2blob([7, 8])))
  call writefile(0z00010203, 'bytes')
  call assert_equal([0z00010203, 0z0102, 0z03], [readblob('bytes'), readblob('bytes', 1, 2), readblob('bytes', -1)])
endfunction

function Test_strings_and_heredocs_take_expressions()
  let count = 2
  call assert_equal("2\t{pears} it's", $"{count}\t{{{'pear' .. 's'}}} " .. $'it''s')
  let lines =<< trim eval END
    sum {count + 1}
      \ kept
  END
  call assert_equal('sum 3', lines[0])
  call assert_equal(['none', 4, 'v:true 1.5'], [[] ?? 'none', 4 ?? 5, v:true .. ' ' .. (1.5)])
endfunction

function Test_callbacks_run_over_every_kind_of_sequence()
  let numbers = [1, 2, 3]
  call assert_equal([[2, 4, 6], [1, 2, 3]], [mapnew(numbers, 'v:val * 2'), numbers])
  call assert_equal(['BC', 6, 'cba'], [filter(map('abc', 'toupper(v:val)'), 'v:key'), reduce(numbers, {a, b -> a + b}), reverse('abc')])
  call assert_equal([1, 2], [indexof(numbers, 'v:val > 1'), indexof(numbers, 'v:val > 1', #{startidx: -1})])
  let seen = {}
  call foreach(numbers, 'let seen[v:val] = v:key')
  call assert_equal({'1': 0, '2': 1, '3': 2}, seen)
  call assert_equal([[2], 'äb', [1, 2, 3, 4], [1, 2, 3]], [slice(numbers, 1, -1), slice('xäbc', 1, 3), extendnew(numbers, [4]), numbers])
endfunction

function Test_single_items_can_be_locked()
  let items = [0, 1, 2]
  lockvar items[1]
  call insert(items, 'new')
  let items[1] = 'free'
  call assert_fails('let items[2] = 9', 'E741:')
endfunction

function Test_indices_convert_between_bytes_characters_and_utf16()
  let text = "a😀e\u0301z"
  call assert_equal([8, 5, 2, 3], [byteidx(text, 3), byteidx(text, 3, 1), charidx(text, 6), utf16idx(text, 5)])
  call assert_equal([4, 5, "e\u0301"], [strcharlen(text), strutf16len(text), strcharpart(text, 2, 1, 1)])
endfunction

function Test_all_matches_are_listed()
  call assert_equal([#{idx: 1, byteidx: 1, text: '1'}, #{idx: 1, byteidx: 3, text: '22'}], matchstrlist(['x', 'a1b22'], '\d\+'))
  call setline(1, ['k=v'])
  call assert_equal(['k', 'v'], matchbufline('%', '\(.\)=\(.\)', 1, '$', #{submatches: v:true})[0].submatches[:1])
endfunction

function Test_fuzzy_matches_come_best_first()
  call assert_equal(['main.rs', 'domain_list'], matchfuzzy(['domain_list', 'other', 'main.rs'], 'main'))
  call assert_equal([[0, 2]], matchfuzzypos([#{name: 'abc'}], 'ac', #{key: 'name'})[1])
endfunction

function Test_small_utilities_agree_with_neovim()
  call assert_equal('ba7816bf', sha256('abc')[:7])
  let seed = srand(7)
  call assert_notequal(rand(seed), rand(seed))
  call assert_equal(rand(srand(7)), rand(srand(7)))
  call assert_equal(['\.\(c\|h\)$', 'b a'], [glob2regpat('*.{c,h}'), printf('%2$s %1$s', 'a', 'b')])
  call assert_equal("\xe9", iconv('é', 'utf-8', 'latin1'))
  let $TZ = 'UTC'
  call assert_equal(86400, strptime('%Y-%m-%d %H:%M', '1970-01-02 00:00'))
  call assert_equal([0, -1], [wait(10, '1'), wait(1, '0')])
  call assert_equal([1, 0, 801], [has('nvim-0.12'), has('nvim-0.13'), v:version])
endfunction

function Test_files_are_copied_filtered_and_found()
  call writefile(['x'], 'deep/[a].txt', 'p')
  call assert_equal([1, 0], [filecopy('deep/[a].txt', 'deep/b.o'), filecopy('deep/[a].txt', 'deep/b.o')])
  call assert_equalfile('deep/[a].txt', 'deep/b.o')
  call assert_equal(['b.o'], readdir('deep', {name -> name =~ 'o$'}))
  let $PLACE = 'deep'
  set wildignore=*.o
  call assert_equal(['deep/[a].txt', 'deep/[a].txt'], [glob('$PLACE/*'), glob('deep/\[a].txt')])
endfunction
