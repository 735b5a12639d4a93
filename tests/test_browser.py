"""The browser editor's sessions, files and guards."""

import hashlib
import http.server
import re
import threading

import pytest
from browser_support import KEEP_SOCKET, Tab, expect

pytest_plugins = ["browser_support"]

HTML = "<img src=x onerror=alert(1)><script>alert(2)<script>&amp;\"'"

READ_STORED = """async (path) => {
    const [namespace, name] = path.split("/");
    const folder = await (await navigator.storage.getDirectory()).getDirectoryHandle(namespace);
    const bytes = await (await (await folder.getFileHandle(name)).getFile()).arrayBuffer();
    const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
    return [await Array.fromAsync(folder.keys()), [...digest].map((it) => it.toString(16).padStart(2, "0")).join("")];
}"""

# The stream takes `allowed` writes, and then runs `trouble` at each.
BREAK_WRITES = """([allowed, trouble]) => {
    const { prototype } = FileSystemWritableFileStream;
    const write = (window.soundWrite ??= prototype.write);
    prototype.write = function (data) {
        if (allowed-- > 0) return write.call(this, data);
        if (trouble === "quota") return Promise.reject(new DOMException("The quota is used up", "QuotaExceededError"));
        document.body.dataset.stuck = "yes";
        return new Promise(() => {});
    };
}"""

TRY_SOCKET = """(url) => new Promise((resolve) => {
    const socket = new WebSocket(url);
    socket.onmessage = () => resolve("served");
    socket.onerror = () => resolve("refused");
})"""


def digest(data):
    return hashlib.sha256(data).hexdigest()


def test_a_newcomer_types_and_saves(editor):
    tab = editor.start("a.txt", {"a.txt": "world\r\n"}).tab()
    expect(tab.page).to_have_title("a.txt - Ropewalk")
    tab.type("Hello <b> é:\n")
    expect(tab.page).to_have_title("a.txt + - Ropewalk")
    tab.save()
    expect(tab.page).to_have_title("a.txt - Ropewalk")
    assert editor.read("a.txt") == "Hello <b> é:\r\nworld\r\n".encode()


def test_vi_keys_type_and_save(editor):
    tab = editor.start("a.txt", {"a.txt": "one\n"}).tab("vi")
    tab.type("yypcwtwo")
    tab.press("Escape")
    tab.type(":w\n")
    tab.shows("written")
    assert editor.read("a.txt") == b"one\ntwo\n"


def test_a_reload_brings_back_the_windows_and_the_unsaved_text(editor):
    tab = editor.start("a.txt", {"a.txt": "one\n"}).tab("vi")
    tab.type(":tabnew\n:vsplit\niunsaved")
    tab.shows("unsaved")
    tab.reload()
    expect(tab.page.get_by_role("tab")).to_have_text(["a.txt×", "Untitled×"])
    tab.type(" text")
    expect(tab.row(0)).to_have_text(re.compile("unsaved text *│.*unsaved text"))
    assert editor.read("a.txt") == b"one\n"


@pytest.mark.parametrize("keys", ["ordinary", "vi"])
def test_a_dropped_connection_is_told_of_and_comes_back_with_the_keys_typed_meanwhile(editor, keys):
    editor.start("a.txt").context.add_init_script(KEEP_SOCKET)
    tab = editor.tab(keys)
    tab.type("ibefore" if keys == "vi" else "before")
    reconnect = tab.drop_connection()
    tab.type(" during")
    reconnect()
    tab.has_line(1, "before during")
    expect(tab.page.get_by_role("status")).to_be_hidden()
    expect(tab.offers).to_be_empty()


def test_a_reload_brings_back_the_tabs_and_the_selection(editor):
    tab = editor.start("a.txt", {"a.txt": "one two\n", "b.txt": "b\n"}).tab()
    tab.open("b.txt")
    tab.press("Alt+n")
    tab.type("untitled")
    tab.press("Alt+PageDown", "Control+Shift+ArrowRight")
    expect(tab.rows.locator(".selected")).to_have_text("one")
    tab.reload()
    tab.has_tabs("a.txt", "b.txt", "Untitled (unsaved)")
    tab.type("1")
    tab.has_line(1, "1 two")


def test_a_duplicated_tab_gets_a_session_of_its_own(editor):
    tab = editor.start("a.txt").tab("vi")
    tab.type(":tabnew\n")
    expect(tab.page.get_by_role("tab")).to_have_count(2)
    stored = tab.page.evaluate("sessionStorage.session")
    page = editor.context.new_page()
    page.add_init_script(f"sessionStorage.session = '{stored}'")
    expect(Tab(page, editor.url).page.get_by_role("tab")).to_have_count(1)
    tab.type(":tabnew\n")
    expect(tab.page.get_by_role("tab")).to_have_count(3)


def test_a_session_that_was_quit_can_be_started_again(editor):
    tab = editor.start("a.txt", {"a.txt": "one\n"}).tab("vi")
    tab.type(":q\n")
    tab.page.get_by_role("button", name="Start again").click()
    expect(tab.page.locator("body")).to_have_attribute("data-state", "connected")
    tab.type("x")
    tab.has_line(1, "ne")


def test_two_tabs_and_a_json_client_see_each_others_text_and_cursors(editor):
    editor.start("a.txt", {"a.txt": "first.\nsecond!\nthird?\n"})
    one, two, client = editor.tab(), editor.tab("vi"), editor.client()
    client.open(editor.folder / "a.txt")
    client.call("edit", method="scroll", params=[0, 10])
    client.edit("gesture", line=2, col=5, ty="point_select")
    client.edit("insert", chars=" json")
    one.press("End", "ArrowLeft")
    one.type(" one")
    two.type("j$i two")
    for tab in [one, two]:
        for number, text in enumerate(["first one.", "second two!", "third json?"], 1):
            tab.has_line(number, text)
    expect(two.rows.locator("div:nth-child(-n+3) span[style*=background]")).to_have_text([".", "?"])
    expect(one.page.locator(".peer")).to_have_count(2)
    places = [caret.bounding_box() for caret in one.page.locator(".peer").all()]
    assert [[it["x"], it["y"] + it["height"] / 2] for it in places] == [
        pytest.approx(one.point(line, 10), abs=2) for line in [2, 3]
    ]

    def has_both_cursors():
        annotations = client.seen("update")[-1]["update"].get("annotations", [])
        cursors = [place for each in annotations if each["type"] == "cursor" for place in each["ranges"]]
        return sorted(cursors) == [[0, 9, 0, 9], [1, 10, 1, 10]]

    client.until(has_both_cursors)
    assert client.text() == "first one.\nsecond two!\nthird json?\n"


def test_a_large_browser_file_is_written_and_read_back_and_outlasts_failing_writes(editor):
    data = "".join(f"line {number:014}\n" for number in range(1 << 20)).encode()
    assert len(data) == 20 << 20
    tab = editor.start("big.txt", {"big.txt": data.decode()}).tab("vi")
    tab.type(":w vfs://browser/ns/big\n")
    tab.shows("20971520B written")
    assert tab.page.evaluate(READ_STORED, "ns/big") == [["big"], digest(data)]
    tab.type(":e vfs://browser/ns/big\n:w back.txt\n")
    tab.shows('"back.txt"')
    expect(tab.page).to_have_title("big - Ropewalk")
    assert digest(editor.read("back.txt")) == digest(data)

    tab.type("x")
    for name in ["big", "new"]:
        tab.page.evaluate(BREAK_WRITES, [3, "quota"])
        tab.type(f":w vfs://browser/ns/{name}\n")
        tab.shows(f"ns/{name}: The quota is used up")
        assert tab.page.evaluate(READ_STORED, "ns/big") == [["big"], digest(data)]
    expect(tab.page).to_have_title("big + - Ropewalk")

    tab.page.evaluate(BREAK_WRITES, [3, "hang"])
    tab.type(":w vfs://browser/ns/cut\n")
    expect(tab.page.locator("body")).to_have_attribute("data-stuck", "yes")
    tab.reload()
    tab.shows("cut off")
    tab.save()
    assert tab.page.evaluate(READ_STORED, "ns/big") == [["big"], digest(data[1:])]


def test_a_small_browser_file_is_saved_listed_and_picked(editor):
    tab = editor.start().tab()
    tab.open("vfs://browser/notes/todo.md")
    tab.type("milk")
    tab.page.evaluate(BREAK_WRITES, [0, "quota"])
    tab.press("Control+s")
    expect(tab.page.get_by_role("alert")).to_contain_text("quota is used up")
    tab.has_tabs("todo.md (unsaved)")
    tab.reload()
    tab.save()
    assert tab.page.evaluate(READ_STORED, "notes/todo.md") == [["todo.md"], digest(b"milk")]
    tab.button("Close todo.md").click()
    tab.has_tabs("Untitled")
    tab.open("todo")
    tab.has_line(1, "milk")
    tab.button("vi keys").click()
    tab.type(":tabedit vfs://browser/notes/\n")
    tab.has_line(1, "todo.md")


def test_a_full_browser_storage_gives_an_error_and_loses_nothing(editor):
    tab = editor.start("big.txt", {"big.txt": "a line of the text\n" * 100_000}).tab()
    tab.open("vfs://browser/notes/full.md")
    tab.type("kept")
    tab.save()
    origin = editor.url.split("/?")[0]
    editor.context.new_cdp_session(tab.page).send(
        "Storage.overrideQuotaForOrigin", {"origin": origin, "quotaSize": 100_000}
    )
    tab.press("Alt+PageUp", "Control+a", "Control+c", "Alt+PageDown")
    tab.clipboard_becomes(editor.read("big.txt").decode())
    tab.press("Control+v", "Control+s")
    expect(tab.page.get_by_role("alert")).to_contain_text(re.compile("Cannot save vfs://browser/notes/full.md.*quota"))
    tab.has_tabs("big.txt", "full.md (unsaved)")
    assert tab.page.evaluate(READ_STORED, "notes/full.md") == [["full.md"], digest(b"kept")]
    tab.press("Control+Shift+S")
    tab.type("rescued.md\n")
    tab.has_tabs("big.txt", "rescued.md")
    assert editor.read("rescued.md") == b"kept" + editor.read("big.txt")


def test_strangers_are_refused(editor):
    editor.start()
    page, (address, token) = editor.context.new_page(), editor.url.split("/?token=")
    socket = address.replace("http", "ws") + "/ws"
    # Chromium takes any name under `localhost` to be this machine.
    for url in [address, f"{address}/?token={token[::-1]}", editor.url.replace("127.0.0.1", "other.localhost")]:
        assert page.goto(url).status == 403
        expect(page.locator("body")).to_contain_text("Refused")

    page.goto(editor.url)
    outcomes = [page.evaluate(TRY_SOCKET, socket + query) for query in ["", "?token=wrong", f"?token={token}"]]
    assert outcomes == ["refused", "refused", "served"]

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), http.server.SimpleHTTPRequestHandler) as site:
        threading.Thread(target=site.serve_forever, daemon=True).start()
        page.goto(f"http://127.0.0.1:{site.server_port}/")
        assert page.evaluate(TRY_SOCKET, f"{socket}?token={token}") == "refused"
        site.shutdown()


def test_html_in_a_file_and_in_its_name_stays_text(editor):
    name, requests = f"{HTML}|!touch hit %.html", []
    editor.start(files={name: f"{HTML}</span></div>\n"}).context.on("request", lambda it: requests.append(it.url))
    tab = editor.tab()
    tab.press("Control+p")
    expect(tab.page.locator("#picker li")).to_have_text([name])
    expect(tab.page.get_by_label("Preview")).to_contain_text(HTML)
    tab.press("Enter")
    tab.has_line(1, f"{HTML}</span></div>")
    expect(tab.page).to_have_title(f"{name} - Ropewalk")
    tab.type("x")
    expect(tab.page.locator(".tab.unsaved span")).to_have_text(name)
    tab.page.locator(".tab button").click()
    expect(tab.page.locator("#question-title")).to_have_text(f"Save {name}?")
    expect(tab.page.locator("body img, body script")).to_have_count(0)
    assert [path.name for path in editor.folder.iterdir()] == [name]
    assert all(re.fullmatch(r"http://127\.0\.0\.1:\d+/(\?token=\w+|[\w/]+\.(js|css|svg))", url) for url in requests)
