" Words that are replaced as they are typed.

function s:typed(keys)
  %delete _
  call feedkeys('i' . a:keys . "\<Esc>", 'tx')
  return getline(1)
endfunction

function Test_an_abbreviation_is_a_whole_word()
  iabbrev rw Ropewalk
  call assert_equal('Ropewalk, (Ropewalk) xrw rwx Ropewalk', s:typed('rw, (rw) xrw rwx rw'))
  call assert_equal('Ropewalks rw ', s:typed("rw\<C-]>s rw\<C-V> "))
endfunction

function Test_an_abbreviation_may_start_or_end_with_punctuation()
  iabbrev #d #define
  iabbrev c/ cut
  call assert_equal('#define >#d cut xc/ ', s:typed('#d >#d c/ xc/ '))
  call assert_fails('iabbrev a.b no', 'E474:')
endfunction

function Test_an_abbreviation_is_not_expanded_again_nor_by_noremap_keys()
  iabbrev ha ha ha
  inoremap Q ha<Space>
  call assert_equal('ha ha ha ', s:typed('ha Q'))
endfunction

function Test_an_expression_sees_the_typed_character()
  inoreabbrev <expr> ch '[' . v:char . ']'
  call assert_equal('[!]!', s:typed('ch!'))
endfunction

function Test_the_command_line_has_its_own_abbreviations()
  cnoreabbrev Put put ='done'
  call feedkeys(":Put\<CR>", 'tx')
  call assert_equal('done', getline(2))
  call assert_equal('Put ', s:typed('Put '))
endfunction

function Test_abbreviations_are_listed_and_removed_apart_from_mappings()
  abbreviate one first
  call assert_equal(['', 'first'], [maparg('one', 'i'), maparg('one', 'i', 1)])
  call assert_equal('!  one           first', trim(execute('abbreviate')))
  mapclear!
  unabbreviate first
  call assert_fails('unabbreviate one', 'E24:')
endfunction
