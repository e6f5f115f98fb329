//! The language server, with what real editors and their users send it.

use serde_json::{Value, json};

use crate::client::{Client, each, location, text};

const CALLER: &str = "push 4 call twice pnum exit\ninclude \"library\"\n";
const LIBRARY: &str = "twice: dup add ret\n";
const NONE: [&str; 0] = [];

fn renamed_files(client: &mut Client, name: &str, place: (u32, u32)) -> Vec<String> {
    let edit = client.at_with("rename", name, place, "double");
    edit["changes"].as_object().unwrap_or_else(|| panic!("{edit}")).keys().cloned().collect()
}

fn offer(completion: &Value, label: &str) -> Value {
    let items = completion.get("items").unwrap_or(completion).as_array().unwrap();
    items.iter().find(|item| item["label"] == label).unwrap().clone()
}

#[test]
fn the_include_of_a_completion_never_touches_its_name() {
    for (has_snippets, cursor) in [(false, ""), (true, "$0")] {
        let item = json!({ "completionItem": { "snippetSupport": has_snippets } });
        let params = json!({ "capabilities": { "textDocument": { "completion": item } } });
        let mut client = Client::start_with(&[], "", params);
        for last_line in ["call pri", "call "] {
            client.open("a.wsa", last_line);
            let print = offer(&client.at("completion", "a.wsa", 0, 8), "print");
            let both = format!("print{cursor}\ninclude \"std/text\"\n");
            assert_eq!(print["textEdit"]["newText"], both);
            assert_eq!(print["insertTextFormat"] == 2, has_snippets);
            assert_eq!(print["additionalTextEdits"], Value::Null);
        }
        for (whole, include_line) in [("call pri exit", 0), ("call pri\n", 1)] {
            client.open("a.wsa", whole);
            let completion = client.at("completion", "a.wsa", 0, 8);
            let print = offer(&completion, "print");
            assert_eq!(print["textEdit"]["newText"], "print");
            assert_eq!(print["additionalTextEdits"][0]["range"]["start"]["line"], include_line);
            assert_eq!(completion["isIncomplete"] == true, include_line == 0);
        }
    }
}

#[test]
fn a_uri_with_forbidden_signs_is_served_and_goes_back_as_it_came() {
    for folder in ["[id]", "a|b^{c}", "é 100%", "why?[#]"] {
        let (main, library) = (format!("{folder}/main.wsa"), format!("{folder}/library.wsa"));
        let mut client = Client::start_with(&[(&library, LIBRARY)], folder, json!({}));
        client.open(&main, "jmp nowhere");
        assert_eq!(client.problems(&main), ["0:0-11 undefined label `nowhere`"]);
        client.change(&main, json!({ "text": CALLER }));
        assert_eq!(client.problems(&main), NONE);
        client.open(&library, LIBRARY);
        assert_eq!(location(&client.at("definition", &main, 0, 13)), format!("{library} 0:0-5"));
        assert_eq!(renamed_files(&mut client, &main, (0, 13)), [library, main]);
    }
}

#[test]
fn a_file_on_another_host_is_not_the_local_one() {
    let mut client = Client::start(&[("library.wsa", LIBRARY)], Value::Null);
    let root = client.root.clone();
    let on = |host: &str, name: &str| root.replace("file://", &format!("file://{host}")) + name;
    client.open(&on("localhost", "main.wsa"), CALLER);
    assert_eq!(client.problems(&on("localhost", "main.wsa")), NONE);
    client.open(&on("server", "main.wsa"), CALLER);
    assert!(client.problems(&on("server", "main.wsa"))[0].contains("cannot include"));

    client.open(&on("server", "library.wsa"), "\ntwice: ret");
    let mut home = |host| location(&client.at("definition", &on(host, "main.wsa"), 0, 13));
    assert_eq!(home("server"), on("server", "library.wsa 1:0-5"));
    assert_eq!(home("localhost"), "library.wsa 0:0-5");
}

#[test]
fn an_old_version_in_a_diff_has_hints_and_no_errors() {
    let mut client = Client::start(&[("library.wsa", LIBRARY)], Value::Null);
    let old = "git:/project/main.wsa?%7B%22ref%22%3A%22~%22%7D";
    client.open(old, CALLER);
    assert_eq!(
        client.at("hover", old, 0, 0)["contents"]["value"],
        "push 4\n\n( -- n ) Pushes a number."
    );
    assert!(!client.diagnostics.contains_key(old));
    client.open("untitled:new.wsa", "jmp nowhere");
    assert_eq!(client.problems("untitled:new.wsa").len(), 1);
}

#[test]
fn a_text_without_a_name_has_its_notation_recognised() {
    let mut client = Client::start(&[], Value::Null);
    for program in ["   \t\n\t\n \t\n\n\n", "SSSTL TLST LLL", "push 1 pnum exit"] {
        client.open("untitled:Untitled-1", program);
        assert_eq!(client.problems("untitled:Untitled-1"), NONE);
        let hover = client.at("hover", "untitled:Untitled-1", 0, 0);
        assert!(text("value")(&hover["contents"]).starts_with("push 1"), "{hover}");
    }
    client.change("untitled:Untitled-1", json!({ "text": " ".repeat(40) }));
    assert!(client.problems("untitled:Untitled-1")[0].contains("no tabs"));
    client.open("a.ws", "SSSTL TLST LLL");
    assert!(client.problems("a.ws")[0].contains("looks like the letter notation"));
}

#[test]
fn a_rename_finds_the_callers_of_a_library_outside_the_workspace() {
    let from = |path: &str| CALLER.replace("library", path);
    let files = [
        ("root/inside.wsa", &from("../far/lib/library")[..]),
        ("far/above.wsa", &from("lib/library")),
        ("far/lib/beside.wsa", CALLER),
        ("far/lib/library.wsa", LIBRARY),
        ("far/lib/tests/below.wsa", &from("../library")),
        ("far/src/cousin.wsa", &from("../lib/library")),
    ];
    let names = files.map(|(name, _)| name);
    let near = [names[1], names[2], names[3], names[4], names[0]];
    for (open, place) in [(3, (0, 1)), (0, (0, 13))] {
        let mut client = Client::start_with(&files, "root", json!({}));
        client.open(files[open].0, files[open].1);
        assert_eq!(renamed_files(&mut client, names[open], place), near);
        client.sandbox.write("far/.git/HEAD", "");
        assert_eq!(renamed_files(&mut client, names[open], place).len(), files.len());
    }
}

#[test]
fn folders_come_and_go() {
    let caller = CALLER.replace("library", "../root/library");
    let files = [("root/library.wsa", LIBRARY), ("later/main.wsa", &caller)];
    let mut client = Client::start_with(&files, "root", json!({}));
    client.open("root/library.wsa", LIBRARY);
    let later = json!([{ "uri": client.root.clone() + "later", "name": "later" }]);
    for (event, count) in [
        (json!({ "added": later, "removed": [] }), 2),
        (json!({ "added": [], "removed": later }), 1),
    ] {
        client.tell("workspace/didChangeWorkspaceFolders", json!({ "event": event }));
        assert_eq!(renamed_files(&mut client, "root/library.wsa", (0, 1)).len(), count);
    }
}

#[test]
fn a_search_that_is_cut_short_says_so() {
    let mut client = Client::start(&[("main.wsa", CALLER), ("many/0", "")], Value::Null);
    client.open("library.wsa", LIBRARY);
    renamed_files(&mut client, "library.wsa", (0, 1));
    assert_eq!(client.unasked(), NONE);
    let many = |number: u32| client.sandbox.path(&format!("many/{number}"));
    // A link is quicker to make than a file.
    (1..20_000).for_each(|number| std::fs::hard_link(many(0), many(number)).unwrap());
    assert_eq!(renamed_files(&mut client, "library.wsa", (0, 1)), ["library.wsa", "main.wsa"]);
    assert_eq!(client.unasked(), ["window/showMessage"]);
}

#[test]
fn a_change_elsewhere_refreshes_the_hints_of_a_client_that_can() {
    let refreshes = ["workspace/inlayHint/refresh", "workspace/semanticTokens/refresh"];
    for (can, expected) in [(true, &refreshes[..]), (false, &[])] {
        let support = json!({ "refreshSupport": can });
        let workspace = json!({ "inlayHint": support, "semanticTokens": support });
        let params = json!({ "capabilities": { "workspace": workspace } });
        let mut client = Client::start_with(&[], "", params);
        client.open("library.wsa", LIBRARY);
        client.open("main.wsa", CALLER);
        client.open("alone.wsa", "exit");
        client.unasked();
        client.change("alone.wsa", json!({ "text": "push 1 exit" }));
        assert_eq!(client.unasked(), NONE);

        client.change("library.wsa", json!({ "text": "twice: dup ret" }));
        assert_eq!(client.unasked(), expected);
        assert_eq!(each(&client.at("inlayHint", "main.wsa", 0, 0), text("label")), ["depth 1"]);
        client.tell("workspace/didChangeWatchedFiles", json!({ "changes": [] }));
        assert_eq!(client.unasked(), expected);
    }
}

#[test]
fn a_change_of_our_settings_replaces_the_last_and_falls_back_on_the_first() {
    let mut client = Client::start(&[("far/library.wsa", LIBRARY)], json!({ "include": ["far"] }));
    client.open("main.wsa", CALLER);
    for (settings, is_found) in [
        (json!({}), true),
        (Value::Null, true),
        (json!({ "python": { "include": [] } }), true),
        (json!({ "ws2rs": { "lenient": true } }), true),
        (json!({ "include": [] }), false),
        (json!({}), false),
        (json!({ "ws2rs": {} }), true),
    ] {
        client.tell("workspace/didChangeConfiguration", json!({ "settings": settings }));
        assert_eq!(client.problems("main.wsa").is_empty(), is_found, "{settings}");
    }
}

#[test]
fn a_quick_fix_is_offered_only_if_its_kind_is_wanted() {
    let mut client = Client::start(&[], Value::Null);
    client.open("a.wsa", "call twise exit twice: ret");
    let start = json!({ "line": 0, "character": 6 });
    for (only, count) in [
        (json!(["source.fixAll", "refactor"]), 0),
        (json!(["quickfix.other"]), 0),
        (json!(["refactor", "quickfix"]), 1),
        (json!([""]), 1),
    ] {
        let params = json!({
            "textDocument": client.document("a.wsa"),
            "range": { "start": start, "end": start },
            "context": { "diagnostics": [], "only": only },
        });
        let actions = client.ask("textDocument/codeAction", params);
        assert_eq!(actions.as_array().unwrap().len(), count, "{only}");
    }
}

#[test]
fn columns_are_right_all_along_a_long_line() {
    let mut client = Client::start(&[], Value::Null);
    let piece = |number| format!("/*é€😀*/ f{number:04}: jmp f{number:04} ");
    client.open("a.wsa", &("exit\n".to_owned() + &(0..2000).map(piece).collect::<String>()));
    let width = piece(0).encode_utf16().count();
    let symbols = client.at("documentSymbol", "a.wsa", 0, 0);
    let starts = each(&symbols, |symbol| symbol["range"]["start"]["character"].to_string());
    assert!(starts.into_iter().eq((0..2000).map(|number| (number * width + 9).to_string())));
}
