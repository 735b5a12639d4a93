" One buffer's exchange with the daemon.
"
" The copy of the text is the daemon's at `rev`, then the one batch that is in flight, then `pending`. The response to a
" batch holds all that others did meanwhile, so only `pending` ever has to be rebased here.

let s:share = {}
" How often it looks for what no event tells of, in milliseconds: an edit by a script, or the end of a text lock.
let s:beat = 200
" Others' cursors are asked for this many lines around the window.
let s:margin = 100

" For the current buffer. `on_end` is called with the reason when the sharing ends.
function! ropewalk#share#open(server, takes_theirs, on_end) abort
  let share = extend({'on_end': a:on_end, 'is_live': 0, 'is_busy': 0, 'in_flight': 0, 'pending': [], 'told': {},
        \ 'undo': [], 'redo': [], 'step': -1, 'starts_step': 1, 'timer': -1, 'is_pristine': !&modified}, s:share)
  let share.link = ropewalk#link#open(a:server, {-> share.work()})
  try
    call share.join(a:takes_theirs)
  catch /^ropewalk: /
    call share.link.close()
    throw v:exception
  endtry
  return share
endfunction

function! s:share.join(takes_theirs) abort
  let link = self.link
  call link.call('hello', {'name': get(g:, 'ropewalk_name', 'vim')})
  call link.notify('client_started', {})
  let self.view = link.call('new_view', {'file_path': get(b:, 'ropewalk_path', expand('%:p'))})
  " Cursors come by rows, which must be lines.
  let unwrapped = {'wrap_width': 0, 'word_wrap': v:false}
  call link.call('modify_user_config', {'domain': {'user_override': self.view}, 'changes': unwrapped})
  let is_pristine = link.call('file_info', {'view_id': self.view}).pristine
  let passage = link.call('subscribe', {'view_id': self.view})
  let [self.rev, is_dos, lines] = [passage.rev, &fileformat ==# 'dos', getline(1, '$')]
  let text = ropewalk#text#new(passage.text, is_dos)
  let theirs = text.lines(0, text.count())
  let keeps_ours = &modified && !a:takes_theirs
  if keeps_ours && !is_pristine && lines !=# theirs
    throw "ropewalk: both Vim and the daemon have unsaved changes; :RopewalkAttach! takes the daemon's text"
  endif
  if !keeps_ours
    let text = ropewalk#text#new(join(lines + [''], text.ending()), is_dos)
  endif
  let self.buffer = ropewalk#buffer#new(bufnr(), text, function(self.hurry, self))
  let self.cursors = ropewalk#cursors#new(bufnr())
  if !keeps_ours
    call self.buffer.apply(text.change_to(passage.text))
  endif
endfunction

function! s:share.start() abort
  let self.is_live = 1
  let self.heartbeat = timer_start(s:beat, self.work, {'repeat': -1})
  call self.check_all()
endfunction

function! s:share.end(why) abort
  if self.is_live
    let self.is_live = 0
    call timer_stop(self.heartbeat)
    call self.link.close()
    call self.buffer.close()
    call self.cursors.clear()
    call self.on_end(a:why)
  endif
endfunction

" Works as soon as Vim has nothing else to do.
function! s:share.hurry() abort
  if self.timer < 0 || empty(timer_info(self.timer))
    let self.timer = timer_start(0, self.work)
  endif
endfunction

function! s:share.check_all() abort
  let self.is_in_doubt = 1
  call self.work()
endfunction

" Does all that can be done without waiting.
function! s:share.work(...) abort
  if !self.is_live || self.is_busy
    return
  endif
  let self.is_busy = 1
  try
    call self.collect()
    while !empty(self.link.inbox) && self.hear(self.link.inbox[0])
      call remove(self.link.inbox, 0)
    endwhile
    if !empty(self.link.failure)
      throw self.link.failure
    endif
    call self.send()
    if !self.in_flight && empty(self.link.inbox)
      call self.show()
    endif
  catch /^ropewalk: /
    call setbufvar(self.buffer.number, '&modified', !self.is_pristine || self.in_flight || !empty(self.pending)
          \ || getbufvar(self.buffer.number, '&modified'))
    call self.end(v:exception)
  catch
    " The two texts may differ by now, and going on would spread that.
    call self.end('ropewalk: ' .. v:exception)
  finally
    let self.is_busy = 0
  endtry
endfunction

function! s:share.collect() abort
  let change = self.buffer.take_edits(has_key(self, 'is_in_doubt') && remove(self, 'is_in_doubt'))
  if !empty(change)
    let step = bufnr() == self.buffer.number ? changenr() : -1
    let self.starts_step = self.starts_step || step < 0 || step != self.step
    let [self.step, self.pending] = [step, ropewalk#change#compose(self.pending, change)]
  endif
endfunction

function! s:share.send() abort
  if self.in_flight || empty(self.pending)
    return
  endif
  let batch = {'view_id': self.view, 'rev': self.rev, 'changes': self.pending}
  let self.in_flight = self.link.request('apply_changes', batch)
  " Each batch is an undo step in the daemon, so one of Vim's is some number of those.
  if self.starts_step || empty(self.undo)
    call add(self.undo, 0)
  endif
  let self.undo[-1] += 1
  let [self.pending, self.redo, self.starts_step] = [[], [], 0]
endfunction

" Returns whether it is done with the message.
function! s:share.hear(message) abort
  let [method, params] = [get(a:message, 'method', ''), get(a:message, 'params', {})]
  if empty(method) && get(a:message, 'id') is self.in_flight
    if has_key(a:message, 'error')
      throw 'ropewalk: ' .. a:message.error.message
    elseif !self.catch_up(a:message.result)
      return 0
    endif
    let self.in_flight = 0
  elseif method ==# 'buffer_changed' && !self.in_flight && params.rev > self.rev
    return self.catch_up(params)
  elseif method ==# 'update'
    let self.is_pristine = params.update.pristine
    call self.cursors.note(get(params.update, 'annotations', []))
  elseif method ==# 'alert'
    echohl WarningMsg
    echomsg 'ropewalk:' params.msg
    echohl None
  endif
  return 1
endfunction

function! s:share.catch_up(news) abort
  let [rev, theirs] = [a:news.rev, a:news.changes]
  if theirs isnot v:null && empty(theirs)
    let self.rev = rev
    return 1
  elseif !self.buffer.may_change()
    return 0
  elseif theirs is v:null
    " The daemon no longer knows the way from here, so the texts are compared.
    if !empty(self.pending)
      throw 'ropewalk: Vim has fallen too far behind the daemon'
    endif
    let passage = self.link.call('subscribe', {'view_id': self.view})
    let [rev, theirs] = [passage.rev, self.buffer.text.change_to(passage.text)]
  endif
  let self.latest = ropewalk#change#rebase(theirs, self.pending, 1)
  let [self.rev, self.pending] = [rev, ropewalk#change#rebase(self.pending, theirs, 0)]
  call self.buffer.apply(self.latest)
  let self.cursors.is_stale = 1
  return 1
endfunction

" Both texts are the same now, so places mean the same on both sides.
function! s:share.show() abort
  let buffer = self.buffer
  if getbufvar(buffer.number, '&modified') == !!self.is_pristine
    call setbufvar(buffer.number, '&modified', !self.is_pristine)
  endif
  if bufnr() == buffer.number
    let selection = [buffer.offset(line('v'), col('v')), buffer.offset(line('.'), col('.'))]
    call self.tell('select', {'view_id': self.view, 'rev': self.rev, 'selections': [selection]}, selection)
  endif
  for window in bufnr() == buffer.number ? [win_getid()] : win_findbuf(buffer.number)[:0]
    let info = getwininfo(window)[0]
    let rows = [max([0, info.topline / s:margin - 1]) * s:margin, (info.botline / s:margin + 2) * s:margin]
    call self.tell('edit', {'view_id': self.view, 'method': 'scroll', 'params': rows}, rows)
    call self.cursors.draw(rows)
  endfor
endfunction

" Unless it would say what it said last.
function! s:share.tell(method, params, gist) abort
  if get(self.told, a:method, []) != a:gist
    let self.told[a:method] = a:gist
    call self.link.notify(a:method, a:params)
  endif
endfunction

" Waits until nothing is in flight either way. A response follows all that earlier messages caused.
function! s:share.settle() abort
  call self.check_all()
  while self.is_live
    try
      call self.link.call('file_info', {'view_id': self.view})
    finally
      call self.work()
    endtry
    if !empty(self.link.inbox) && self.is_live
      throw 'ropewalk: the buffer cannot be changed now'
    elseif !self.in_flight && self.is_live
      return
    endif
  endwhile
  throw 'ropewalk: the buffer is no longer attached'
endfunction

function! s:share.save(is_forced) abort
  call self.settle()
  call self.link.call('save', {'view_id': self.view, 'force': a:is_forced ? v:true : v:false})
  call self.work()
endfunction

" Undoes or redoes the user's own edits, and nobody else's.
function! s:share.travel(direction, count) abort
  call self.settle()
  let [from, to] = a:direction ==# 'undo' ? [self.undo, self.redo] : [self.redo, self.undo]
  if empty(from)
    echo a:direction ==# 'undo' ? 'Already at oldest change' : 'Already at newest change'
  endif
  let self.latest = []
  for _ in range(min([a:count, len(from)]))
    for _ in range(add(to, remove(from, -1))[-1])
      call self.link.notify('edit', {'view_id': self.view, 'method': a:direction})
    endfor
  endfor
  let self.starts_step = 1
  call self.settle()
  if !empty(self.latest)
    call cursor(self.buffer.position(self.latest[0].start))
  endif
endfunction

" Closing the view gives up unsaved work that nobody else has open, as :q! means to. A dying Vim leaves it.
function! s:share.leave() abort
  try
    call self.settle()
    if !v:dying
      call self.link.call('close_view', {'view_id': self.view})
    endif
  finally
    call self.end('')
  endtry
endfunction
