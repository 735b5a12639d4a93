" One connection to the daemon, in the JSON protocol. It is in "nl" mode, since Vim's decoder would drop a NUL from a
" text without a word, and every offset after it would be wrong.

let s:link = {}

" `on_news` is called when there is something in `inbox`, or `failure` has been set.
function! ropewalk#link#open(server, on_news) abort
  let link = extend({'inbox': [], 'answers': {}, 'last_id': 0, 'failure': '', 'on_news': a:on_news}, s:link)
  let options = {'mode': 'nl', 'noblock': 1, 'close_cb': link.on_close}
  if a:server =~# '^unix:\|^[^/]\+:\d\+$'
    " Vim takes no "waittime" for a Unix socket.
    call extend(options, a:server =~# '^unix:' ? {} : {'waittime': 1000})
    silent! let link.channel = ch_open(a:server, extend(options, {'callback': link.on_line}))
  else
    let command = get(g:, 'ropewalk_command', ['ropewalk', 'attach']) + (empty(a:server) ? [] : ['--server', a:server])
    if !executable(command[0])
      throw printf('ropewalk: there is no program "%s"; see :help g:ropewalk_command', command[0])
    endif
    let link.job = job_start(command, extend(options, {'out_cb': link.on_line, 'err_cb': link.on_complaint}))
    let link.channel = job_getchannel(link.job)
  endif
  if !has_key(link, 'channel') || ch_status(link.channel) ==# 'fail'
    throw 'ropewalk: cannot connect to ' .. (empty(a:server) ? 'the daemon' : a:server)
  endif
  return link
endfunction

function! s:link.on_line(channel, line) abort
  call self.take(a:line)
  call self.on_news()
endfunction

function! s:link.on_complaint(channel, line) abort
  let self.complaint = substitute(a:line, '^ropewalk: ', '', '')
endfunction

function! s:link.on_close(channel) abort
  call self.note_end()
  call self.on_news()
endfunction

function! s:link.note_end() abort
  while has_key(self, 'job') && ch_status(self.channel, {'part': 'err'}) !=# 'closed'
    let line = ch_read(self.channel, {'part': 'err', 'timeout': 100})
    if empty(line)
      break
    endif
    call self.on_complaint(self.channel, line)
  endwhile
  if empty(self.failure)
    let self.failure = 'ropewalk: ' .. get(self, 'complaint', 'the daemon closed the connection')
  endif
endfunction

function! s:link.take(line) abort
  " The daemon may have ended in the middle of a line, and a remote shell may say something of its own.
  try
    let message = a:line[0] ==# '{' ? json_decode(a:line) : {}
  catch /:E\%(474\|488\|491\):/
    let message = {}
  endtry
  if empty(message)
    return
  endif
  let id = get(message, 'id', 0)
  if stridx(a:line, '\u0000') >= 0 && get(message, 'method', '') !=# 'update'
        \ && stridx(substitute(a:line, '\\\\', '', 'g'), '\u0000') >= 0
    let self.failure = 'ropewalk: a text with a NUL in it cannot be shared'
  elseif has_key(self.answers, id) && !has_key(message, 'method')
    let self.answers[id] = message
  elseif empty(self.failure)
    call add(self.inbox, message)
  endif
endfunction

function! s:link.send(message) abort
  try
    call ch_sendraw(self.channel, json_encode(a:message) .. "\n")
  catch /:E\%(630\|631\|906\):/
    call self.note_end()
  endtry
endfunction

function! s:link.notify(method, params) abort
  call self.send({'method': a:method, 'params': a:params})
endfunction

" Returns the id that its response will have in the inbox.
function! s:link.request(method, params) abort
  let self.last_id += 1
  call self.send({'id': self.last_id, 'method': a:method, 'params': a:params})
  return self.last_id
endfunction

" Waits for the result. What arrives before it goes to the inbox.
function! s:link.call(method, params) abort
  let id = self.request(a:method, a:params)
  let [self.answers[id], began] = [{}, reltime()]
  try
    while empty(self.answers[id])
      if !empty(self.failure)
        throw self.failure
      elseif ch_status(self.channel, {'part': 'out'}) ==# 'closed' && has_key(self, 'job')
            \ || ch_status(self.channel) ==# 'closed'
        call self.note_end()
      elseif reltimefloat(reltime(began)) * 1000 > get(g:, 'ropewalk_timeout', 10000)
        throw 'ropewalk: the daemon does not answer'
      else
        call self.take(ch_read(self.channel, {'timeout': 50}))
      endif
    endwhile
  finally
    let response = remove(self.answers, id)
  endtry
  if has_key(response, 'error')
    throw 'ropewalk: ' .. response.error.message
  endif
  return response.result
endfunction

function! s:link.close() abort
  if ch_status(self.channel) !=# 'closed'
    call ch_close(self.channel)
  endif
endfunction
