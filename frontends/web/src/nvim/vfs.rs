//! Browser files. The daemon asks for whole files, and this turns that into the operations that a page serves.
//!
//! The protocol leaves the shape of their results open, so every likely one is taken.

use std::rc::Rc;

use ropewalk_rpc::msgpack::{Item, Reader, Writer};

use super::daemon::Daemon;
use super::frame::{binary, string};
use super::peer::{Failure, Peer};

/// A larger file travels in chunks.
const LARGEST_WHOLE: usize = 10 << 20;
const CHUNK: usize = 1 << 20;
/// It must fit in one message to the daemon.
const LARGEST_FILE: usize = 128 << 20;

type Result<T> = std::result::Result<T, Failure>;

enum Found {
    Nothing,
    Folder,
    /// With its size, where the page tells it.
    File(Option<usize>),
}

/// Answers the daemon's `browser_file(operation, namespace, path, bytes)`.
pub(crate) async fn serve(peer: Rc<Peer>, daemon: Rc<Daemon>, id: Writer, arguments: Writer) {
    let mut arguments = Reader(&arguments.0).elements().into_iter().flatten();
    let [operation, namespace, path, bytes] = [(); 4].map(|()| arguments.next().and_then(|mut it| it.bytes()));
    let [namespace, path] = [namespace, path].map(|name| string(name.unwrap_or_default()));
    let file = File { peer: &peer, namespace, path };
    let outcome = match operation.unwrap_or_default() {
        b"exists" => file.stat().await.map(|found| Writer::of(matches!(found, Some(Found::File(_))))),
        b"list" => file.list().await,
        b"read" => file.read().await,
        b"write" => file.write(bytes.unwrap_or_default()).await.map(Writer::of),
        _ => Err(Failure::Broken("there is no such operation".into())),
    };
    match outcome {
        Ok(result) => daemon.send((1, id, (), result)),
        Err(Failure::Refused(cause) | Failure::Broken(cause)) => {
            eprintln!("ropewalk: a browser file failed: {}", cause.escape_debug());
            daemon.refuse(id, &cause);
        }
    }
}

/// What a page means by the result of an operation that failed.
pub(crate) fn refusal(result: Reader) -> Failure {
    let message = field(result, &["message", "error"]).unwrap_or(result).bytes().unwrap_or(b"the page gave no reason");
    Failure::Refused(format!("{:.500}", String::from_utf8_lossy(message)))
}

fn means_missing(cause: &str) -> bool {
    let cause = cause.to_lowercase().replace([' ', '_'], "");
    ["notfound", "notbefound", "enoent", "nosuch", "notexist"].iter().any(|words| cause.contains(words))
}

/// The value in a map under any of these names.
fn field<'a>(mut map: Reader<'a>, names: &[&str]) -> Option<Reader<'a>> {
    let Item::Map(len) = map.item()? else { return None };
    let mut entries = (0..len).map_while(|_| Some((map.value()?.bytes(), map.value()?)));
    entries.find(|(key, _)| names.iter().any(|name| Some(name.as_bytes()) == *key)).map(|(_, value)| value)
}

fn is_folder(entry: Reader) -> bool {
    let flag = field(entry, &["is_dir", "isDir", "is_directory", "isDirectory", "dir"]).and_then(|mut it| it.item());
    let kind = field(entry, &["kind", "type"]).and_then(|mut it| it.bytes());
    flag == Some(Item::Bool(true)) || matches!(kind, Some(b"directory" | b"dir" | b"folder"))
}

fn size_of(stat: Reader) -> Option<usize> {
    match field(stat, &["size", "len", "length"]).unwrap_or(stat).item()? {
        Item::Integer(size) => size.try_into().ok(),
        Item::Float(size) => Some(size as usize),
        _ => None,
    }
}

fn contents(result: &Writer) -> Result<Vec<u8>> {
    let value = field(Reader(&result.0), &["data", "content", "contents", "bytes"]).unwrap_or(Reader(&result.0));
    let numbers = || value.elements()?.map(|mut byte| u8::try_from(byte.integer()?).ok()).collect();
    { value }.bytes().map(Vec::from).or_else(numbers).ok_or_else(|| Failure::Broken("the page sent no bytes".into()))
}

fn check_size(size: usize) -> Result<()> {
    let refusal = || Failure::Broken(format!("a browser file is over the limit of {} MiB", LARGEST_FILE >> 20));
    if size > LARGEST_FILE { Err(refusal()) } else { Ok(()) }
}

struct File<'a> {
    peer: &'a Peer,
    namespace: Writer,
    path: Writer,
}

impl File<'_> {
    async fn ask(&self, operation: &str) -> Result<Writer> {
        self.peer.ask((operation, &self.namespace, &self.path)).await
    }

    /// `None` if the page will not say.
    async fn stat(&self) -> Result<Option<Found>> {
        match self.ask("fs_stat").await {
            Ok(stat) => Ok(Some(Self::found(Reader(&stat.0)))),
            Err(Failure::Refused(cause)) => Ok(means_missing(&cause).then_some(Found::Nothing)),
            Err(broken) => Err(broken),
        }
    }

    fn found(stat: Reader) -> Found {
        match field(stat, &["exists"]).unwrap_or(stat).item() {
            Some(Item::Nil | Item::Bool(false)) => Found::Nothing,
            _ if is_folder(stat) => Found::Folder,
            _ => Found::File(size_of(stat)),
        }
    }

    /// The names in it. Those of folders end with a slash.
    async fn list(&self) -> Result<Writer> {
        let result = self.ask("fs_list").await?;
        let list = field(Reader(&result.0), &["entries", "files", "names"]).unwrap_or(Reader(&result.0));
        let entries = list.elements().ok_or_else(|| Failure::Broken("the page sent no list".into()))?;
        let name = |entry: Reader| {
            let name = field(entry, &["name", "path"]).or_else(|| entry.elements()?.next()).unwrap_or(entry).bytes()?;
            Some(string(&[name, if is_folder(entry) && !name.ends_with(b"/") { b"/" } else { b"" }].concat()))
        };
        Ok(Writer::of(entries.filter_map(name).collect::<Vec<_>>()))
    }

    /// The bytes of a file, the names in a folder, or nil.
    async fn read(&self) -> Result<Writer> {
        match self.stat().await? {
            Some(Found::Nothing) => Ok(Writer::of(())),
            Some(Found::Folder) => self.list().await,
            Some(Found::File(Some(size))) if size > LARGEST_WHOLE => self.read_chunks(size).await,
            found => match self.ask("fs_read").await {
                Err(Failure::Refused(cause)) if found.is_none() && means_missing(&cause) => Ok(Writer::of(())),
                outcome => Ok(binary(&contents(&outcome?)?)),
            },
        }
    }

    /// The page reads them from one snapshot, which it takes at offset 0.
    async fn read_chunks(&self, size: usize) -> Result<Writer> {
        check_size(size)?;
        let mut bytes = Vec::with_capacity(size);
        loop {
            let range = (bytes.len(), CHUNK);
            let chunk = contents(&self.peer.ask(("fs_read_chunk", &self.namespace, &self.path, range)).await?)?;
            check_size(bytes.len() + chunk.len())?;
            bytes.extend_from_slice(&chunk);
            if chunk.len() < CHUNK {
                return Ok(binary(&bytes));
            }
        }
    }

    async fn write(&self, bytes: &[u8]) -> Result<()> {
        let (peer, namespace, path) = (self.peer, &self.namespace, &self.path);
        check_size(bytes.len())?;
        if bytes.len() <= LARGEST_WHOLE {
            return peer.ask(("fs_write", namespace, path, binary(bytes))).await.map(drop);
        }
        let handle = self.ask("fs_write_begin").await?;
        let transfer = async {
            for chunk in bytes.chunks(CHUNK) {
                peer.ask(("fs_write_chunk", namespace, path, (&handle, binary(chunk)))).await?;
            }
            peer.ask(("fs_write_commit", namespace, path, &handle)).await.map(drop)
        };
        let outcome = transfer.await;
        if outcome.is_err() {
            let _ = peer.ask(("fs_write_abort", namespace, path, &handle)).await;
        }
        outcome
    }
}
