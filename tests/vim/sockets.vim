" Follows sections 2 to 7 of `:help channel` against the server in test_vim_channels.py, which is at g:address.

execute 'source' expand('<sfile>:h') .. '/common.vim'

function s:open(options) abort
  return ch_open(g:address, extend({'waittime': 60000, 'timeout': 60000}, a:options))
endfunction

function s:private(channel, message) abort
  call add(g:heard, ['private', a:message, a:channel == s:channel])
endfunction

" Has the server send these, and returns what it is then sent until it has `count` replies.
function s:command(count, ...) abort
  return ch_evalexpr(s:channel, {'send': a:000, 'replies': a:count})
endfunction

function Caught() abort
  try
    call Nothing()
  catch /E117/
    return 'caught'
  endtry
endfunction

" Opening
call Note('features', [has('channel'), has('job'), exists('*ch_open')])
let s:channel = ch_open(g:refusing)
call Note('refused', [ch_status(s:channel), empty(s:channel)])
call NoteError({-> ch_evalexpr(s:channel, 1)})
for s:options in [{'mode': 'x'}, {'colour': 1}, {'drop': 'x'}, {'callback': []}]
  call NoteError({-> s:open(s:options)})
endfor
call NoteError({-> ch_open('no port')})
let s:channel = s:open({})
call Note('open', [ch_status(s:channel), Info(s:channel), type(s:channel) == v:t_channel, empty(s:channel)])
call Note('no job', job_status(ch_getjob(s:channel)))
call NoteError({-> ch_setoptions(s:channel, {'waittime': 1})})

" Requests and callbacks
call ch_logfile('log', 'w')
call Note('echo', ch_evalexpr(s:channel, ['é🙂', "\"\\\n\x01", -7, 1.5, v:true, v:null, {'a': {}}]))
call ch_logfile('')
call Note('log', len(filter(readfile('log'), 'v:val =~# "\\v(SEND|RECV) on \\d+\\(sock\\).*-7"')))
call Note('on the wire', ch_evalexpr(s:channel, {'quote': [1.0e20, 'a', {'key': 1}]}))
call Note('sent', ch_sendexpr(s:channel, 'once', {'callback': 's:private'}))
call NoteHeard('its own callback', 1)
call NoteError({-> ch_evalexpr(s:channel, 1, {'callback': 'Hear'})})
call NoteError({-> ch_sendexpr(s:channel, function('Hear'))})
call ch_sendexpr(s:channel, 'hold', {'callback': function('Hear', ['held'])})
call ch_sendexpr(s:channel, 'twice', {'callback': function('Hear', ['twice'])})
call ch_sendexpr(s:channel, 'release', {'callback': function('Hear', ['release'])})
call NoteHeard('out of order, and once each', 3)
call Note('timeout', ch_evalexpr(s:channel, 'hold', {'timeout': 20}))

call s:command(1, [0, 'dropped'], ['expr', '1', -1])
call ch_setoptions(s:channel, {'callback': function('Hear', ['channel']), 'timeout': 50000})
call ch_sendexpr(s:channel, 'no callback of its own')
call s:command(0, [0, 'unasked'], [-5, 'negative'], [0, {'a': 1}])
call NoteHeard('the callback of the channel', 3)
call ch_sendraw(s:channel, '[0,{"split":"[0,\"in pieces\"][0,\"joined\"]"}]')
call NoteHeard('however it is split', 2)
call ch_sendexpr(s:channel, 'outer', {'callback': {channel, _ -> Hear('nested', 0, ch_evalexpr(channel, 'inner'))}})
call NoteHeard('a request within a callback', 1)
call ch_setoptions(s:channel, {'callback': ''})

" Commands
call Note('commands', s:command(3, ['ex', 'call setline(1, ["one two", "three"])'], ['normal', 'ggwD'], ['redraw', ''],
      \ ['redraw', 'force'], ['expr', "append('$', 'four')"], ['call', 'append', ['$', ['five']]],
      \ ['expr', "getline(1, '$')", -1], ['call', 'line', ['$'], -2], ['expr', "{'f': 0.1 + 0.2, 's': 'é'}", -3]))
call Note('errors', s:command(6, ['expr', 'nothing', -1], ['call', 'Nothing', [], -2], ['expr', 'function("tr")', -3],
      \ ['expr', '1 +', -4], ['expr', 5, -9], ['call', 'line', '$', -9], ['expr', '1', 'x'], ['fly', 'x'],
      \ ['ex', 'let v:errmsg = ""'], ['ex', 'nosuchcommand'], ['expr', 'v:errmsg[:3]', -5],
      \ ['expr', 'Caught()', -6]))
nnoremap x dd
call Note('unmapped', s:command(1, ['normal', 'gg0x'], ['normal', 'Aunfinished'], ['expr', 'getline(1)', -1]))

" Keeping and closing
call ch_close(s:channel)
call Note('closed', [ch_status(s:channel), ch_canread(s:channel)])
call NoteError({-> ch_close(s:channel)})
let s:channel = s:open({'drop': 'never', 'close_cb': function('Hear', ['closed'])})
call ch_sendexpr(s:channel, 'first')
call ch_sendexpr(s:channel, 'second')
call ch_sendexpr(s:channel, 'third')
call Note('by id', ch_read(s:channel, {'id': 1}))
call Note('in order', [ch_read(s:channel), ch_read(s:channel), type(ch_read(s:channel, {'timeout': 0}))])
" Vim 9.0 hangs when a channel closes on a JSON message that it has kept.
call ch_setoptions(s:channel, {'mode': 'nl', 'drop': 'never'})
call ch_sendraw(s:channel, '[0,{"split":"last\n"}][5,"close"]')
call NoteHeard('closed by the peer', 1)
call Note('buffered', [ch_status(s:channel), ch_canread(s:channel)])

" The other modes, in which the server sends back every byte
let s:channel = s:open({'mode': 'raw'})
call Note('raw', ch_evalraw(s:channel, "mirror\n"))
call NoteError({-> ch_evalexpr(s:channel, 1)})
call ch_sendraw(s:channel, 'one', {'callback': function('Hear', ['raw'])})
call NoteHeard('raw callback', 1)
call ch_setoptions(s:channel, {'mode': 'nl'})
call Note('nl', [ch_evalraw(s:channel, "a\n\nb\nc"), ch_read(s:channel), ch_read(s:channel), ch_readraw(s:channel)])
call ch_setoptions(s:channel, {'mode': 'js'})
call Note('js', ch_evalexpr(s:channel, {'bare': 1, 'not bare': [2]}))
call Note('js as it is', ch_evalraw(s:channel, js_encode([0, {'a_1': 1, '_b': 'x', '1': 0.5}])))
call ch_sendraw(s:channel, "[0,{a:'b',c-d:[1,,2,]}]", {'callback': function('Hear', ['js'])})
call NoteHeard('js callback', 1)
call ch_setoptions(s:channel, {'mode': 'lsp', 'callback': function('Hear', ['lsp'])})
call Note('lsp', filter(ch_evalexpr(s:channel, {'result': 'é'}), 'v:key !=# "id"'))
call Note('lsp notification', ch_sendexpr(s:channel, {'method': 'note'}))
call NoteHeard('lsp callback', 1)
call Note('lsp request', keys(ch_sendexpr(s:channel, {'result': 1}, {'callback': {_, it -> Hear('own', 0, it.result)}})))
call NoteHeard('lsp response', 1)
call NoteError({-> ch_sendexpr(s:channel, [])})

for s:text in ['[1.,1e3,012,TRUE,"\ud83d\ude42\a"]', '{1:2,}', '[1 2]', '{a b:1}', '{a:1,a:2}', '1 2', '[0x10]', '"a']
  call NoteError({-> Note(s:text, js_decode(s:text))})
endfor
call add(g:results, 'done')
