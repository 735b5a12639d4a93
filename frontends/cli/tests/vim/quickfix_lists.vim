" Quickfix and location lists.

function Test_entries_are_found_from_the_cursor()
  call writefile(repeat(['text'], 9), 'a')
  cexpr ['a:2:1:x', 'a:5:1:y', 'a:5:3:z', 'a:8:1:w']
  cbelow 2
  call assert_equal(8, line('.'))
  cbefore
  call assert_equal([5, 3], getpos('.')[1:2])
  cabove
  call assert_fails('cabove', 'E553:')
endfunction

function Test_a_function_words_the_lines_of_the_window()
  set quickfixtextfunc={it\ ->\ ['first']}
  cgetexpr ['a:1:x', 'a:2:y']
  copen
  call assert_equal(['first', 'a|2| y'], getline(1, '$'))
  call assert_equal(['quickfix', 1], [win_gettype(), &winfixheight])
endfunction

function Test_only_so_many_lists_are_kept()
  set chistory=2
  for text in ['one', 'two', 'three']
    cgetexpr text
  endfor
  1chistory
  call assert_equal([2, 'two'], [getqflist({'nr': '$'}).nr, getqflist()[0].text])
endfunction

function Test_a_list_remembers_the_folder_that_its_output_entered()
  call mkdir('sub')
  call writefile([], 'sub/a')
  set errorformat=%Din\ %f,%f:%l:%m
  cgetexpr 'in sub'
  caddexpr 'a:1:x'
  call assert_equal('sub/a', bufname(getqflist()[1].bufnr))
endfunction

function Test_an_update_keeps_the_nearest_entry_current()
  let Items = {lines -> map(lines, {_, line -> {'bufnr': bufnr(), 'lnum': line}})}
  call setqflist([], ' ', {'items': Items([1, 7]), 'idx': 2})
  call setqflist(Items([1, 2, 6, 20]), 'u')
  call assert_equal(3, getqflist({'idx': 0}).idx)
endfunction

function Test_an_entry_opens_in_a_split_or_a_tab()
  call writefile(['x'], 'a')
  cgetexpr ['a:1:x', 'b:1:y']
  copen
  execute "normal \<C-W>\<CR>"
  call assert_equal(['a', 3], [bufname(), winnr('$')])
  set switchbuf=newtab
  cnext
  call assert_equal(['b', 2], [bufname(), tabpagenr()])
endfunction

function Test_vimgrep_finds_fuzzy_matches()
  call writefile(['nothing', 'open the window'], 'a')
  vimgrep /wndw/f a
  call assert_equal([2, 10], getpos('.')[1:2])
endfunction
