//! `ws2rs lsp`, over its real protocol.

use std::io::Write;

use serde_json::{Value, json};

use crate::bridging::{RUST, SHOP};
use crate::client::{Client, each, location, place, text};

const MAIN: &str = "reserve SUM 1\npush 4 call twice\nset SUM jmp twice.end\ninclude \"library\"\n";
const LIBRARY: &str = "; Doubles it.\ntwice: ; ( n -- 2n )\n  dup add\n.end: ret\n";

#[test]
fn a_raw_file_is_made_visible() {
    let mut client = Client::start(&[], Value::Null);
    for line_end in ["\n", "\r\n", "\r"] {
        client
            .open("a.ws", &"😀   \t\n\n \t\t\n\n\n\n\n  \t\n\t\n \t\n\t\n".replace('\n', line_end));
        assert_eq!(client.problems("a.ws"), [""; 0]);
        let hints = client.at("inlayHint", "a.ws", 0, 0);
        assert_eq!(
            each(&hints, text("label")),
            ["push 1", "call @T", "exit", "label @T", "pnum", "ret"]
        );
        assert_eq!(hints[0]["position"], json!({ "line": 0, "character": 2 }));
        assert_eq!(
            client.at("hover", "a.ws", 0, 3)["contents"]["value"],
            "push 1\n\n( -- n ) Pushes a number."
        );
        assert_eq!(client.at("definition", "a.ws", 2, 1)["range"]["start"]["line"], 6);
        let tokens = client.at("semanticTokens/full", "a.ws", 0, 0);
        assert_eq!(tokens["data"].as_array().unwrap()[..10], [0, 2, 4, 1, 0, 2, 0, 3, 5, 0]);
    }
    client.change("a.ws", json!({ "text": " ".repeat(40) }));
    assert!(client.problems("a.ws")[0].contains("no tabs"));
}

#[test]
fn names_are_followed_and_renamed_across_files() {
    let other = "call twice exit include library";
    let mut client = Client::start(
        &[("main.wsa", MAIN), ("library.wsa", LIBRARY), ("other.wsa", other)],
        Value::Null,
    );
    client.open("main.wsa", MAIN);
    assert_eq!(location(&client.at("definition", "main.wsa", 1, 13)), "library.wsa 1:0-5");
    assert_eq!(location(&client.at("definition", "main.wsa", 3, 11)), "library.wsa 0:0-0");
    assert_eq!(
        client.at("hover", "main.wsa", 1, 13)["contents"]["value"],
        "twice ( n -- 2n )\n\nDoubles it."
    );
    let uses = ["library.wsa 1:0-5", "main.wsa 1:12-17", "main.wsa 2:12-17", "other.wsa 0:5-10"];
    assert_eq!(each(&client.at("references", "main.wsa", 1, 13), location), uses);

    let edits = |edit: &Value, file: &str| {
        each(&edit["changes"][file], |one| format!("{} {}", place(&one["range"]), one["newText"]))
    };
    let edit = client.at_with("rename", "main.wsa", (1, 13), "double");
    assert_eq!(edits(&edit, "main.wsa"), ["1:12-17 \"double\"", "2:12-17 \"double\""]);
    assert_eq!(edit["changes"].as_object().unwrap().len(), 3);
    assert_eq!(
        edits(&client.at_with("rename", "main.wsa", (2, 19), "out"), "main.wsa"),
        ["2:17-21 \".out\""]
    );
    for refused in ["SUM", "two words", ".local", ""] {
        assert_eq!(client.at_with("rename", "main.wsa", (1, 13), refused)["code"], -32803);
    }

    client.open("library.wsa", LIBRARY);
    let outline = client.at("documentSymbol", "library.wsa", 0, 0);
    assert_eq!(
        (&outline[0]["name"], &outline[0]["children"][0]["name"]),
        (&json!("twice"), &json!(".end"))
    );
    assert_eq!(
        each(&client.at("inlayHint", "library.wsa", 2, 0), text("label")),
        ["depth 1", "depth 1"]
    );
}

#[test]
fn a_hint_says_where_checking_ends() {
    let mut client = Client::start(&[], Value::Null);
    client.open("a.wsa", "exit\nf: ; ( n -- )\ncall g push 1\nret\ng: ; ( .. -- )\nret\n");
    let expected = [
        "depth 0",
        "depth 1 [n]",
        "not checked past `call g`: `g` declares `..`",
        "not checked: it declares `..`",
    ];
    assert_eq!(each(&client.at("inlayHint", "a.wsa", 0, 0), text("label")), expected);
}

#[test]
fn unsaved_text_wins_and_a_library_refreshes_its_includer() {
    let mut client = Client::start(&[("far/library.wsa", LIBRARY)], Value::Null);
    client.open("far/library.wsa", LIBRARY);
    assert_eq!(client.problems("far/library.wsa"), [""; 0]);
    client.open("main.wsa", "\u{feff}/*😀*/ push 1 call twice exit\r\ninclude library");
    assert!(client.problems("main.wsa")[0].contains("cannot include"));
    client.tell(
        "workspace/didChangeConfiguration",
        json!({ "settings": { "ws2rs": { "include": ["far"] } } }),
    );
    assert_eq!(client.problems("main.wsa"), [""; 0]);

    let range =
        json!({ "start": { "line": 1, "character": 3 }, "end": { "line": 1, "character": 4 } });
    client.change("far/library.wsa", json!({ "range": range, "text": "n" }));
    assert_eq!(client.problems("main.wsa"), ["0:15-25 undefined label `twice`"]);
    let fix = &client.at("codeAction", "main.wsa", 0, 0)[0]["edit"]["changes"]["main.wsa"][0];
    assert_eq!((place(&fix["range"]), &fix["newText"]), ("0:20-25".into(), &json!("twine")));
    client.tell(
        "textDocument/didClose",
        json!({ "textDocument": client.document("far/library.wsa") }),
    );
    assert_eq!(client.problems("main.wsa"), [""; 0]);
    assert_eq!(client.sandbox.read("far/library.wsa"), LIBRARY);
}

#[test]
fn a_raw_program_is_read_from_the_line_in_the_settings() {
    let mut client = Client::start(&[], json!({ "fromLine": 6 }));
    client.open("a.ws", include_str!("../../../tests/data/reading/appended.lua"));
    client.open("b.wsa", "exit");
    assert_eq!([client.problems("a.ws"), client.problems("b.wsa")], [[""; 0]; 2]);
}

#[test]
fn half_a_line_is_completed() {
    let mut client = Client::start(&[], Value::Null);
    client.open("a.wsa", "macro N: 1 $$\na: .x: ret\nb: .y: call \npu\ninclude \"std/m");
    let mut labels =
        |line, character| each(&client.at("completion", "a.wsa", line, character), text("label"));
    let has = |labels: &[String], wanted: &str| {
        wanted.split(' ').map(|one| labels.contains(&one.into())).collect::<Vec<_>>()
    };
    assert_eq!(has(&labels(2, 12), "a .y gcd .x push"), [true, true, true, false, false]);
    assert_eq!(has(&labels(3, 2), "push N reserve"), [true; 3]);
    assert_eq!(has(&labels(4, 14), "std/math std/text"), [true; 2]);

    client.open("b.wsa", "push 1 call abs exit include std/math");
    let home = client.at("definition", "b.wsa", 0, 13);
    assert!(
        std::fs::read_to_string(&home["uri"].as_str().unwrap()[7..]).unwrap().contains("\nabs:")
    );
    assert_eq!(client.at_with("rename", "b.wsa", (0, 13), "size")["code"], -32803);
}

#[test]
fn nothing_stops_the_server() {
    let mut client = Client::start(&[("library.wsa", LIBRARY)], json!({ "include": 7 }));
    let junk = b"junk\r\n\r\nContent-Length: 3\r\n\r\n{\xff{Content-Length: 99999999999999999\r\n\r\nContent-Length: 2\r\n\r\n[]";
    client.server.stdin.as_mut().unwrap().write_all(junk).unwrap();
    client.tell("textDocument/didOpen", json!({ "textDocument": 1 }));
    assert_eq!(client.ask("textDocument/hover", json!({}))["code"], -32602);
    assert_eq!(client.at("hover", "never-opened.wsa", 0, 0), Value::Null);

    let whole =
        format!("macro say: push $number pchr $$ say 'é'\r{MAIN}push (SUM + 1) pushs \"😀\"");
    client.open("a.wsa", "");
    let methods = "hover definition references completion codeAction inlayHint documentSymbol semanticTokens/full rename";
    for (end, _) in whole.char_indices() {
        client.change("a.wsa", json!({ "text": whole[..end] }));
        for method in methods.split(' ').filter(|&method| method != "completion" || end % 5 == 0) {
            let answer = client.at_with(method, "a.wsa", (end as u32 % 7, end as u32 % 23), "new");
            assert_ne!(answer["code"], -32603, "{method} on {:?}", &whole[..end]);
        }
    }
    assert_eq!(client.ask("shutdown", Value::Null), Value::Null);
    client.tell("exit", Value::Null);
    assert!(client.server.wait().unwrap().success());
}

#[test]
fn a_file_named_like_assembly_is_read_as_the_translator_reads_it() {
    let mut client = Client::start(&[], Value::Null);
    client.open("raw.asm", "   \t\n\t\n \t\n\n\n");
    client.open("words.asm", "push 1 pnum exit");
    for name in ["raw.asm", "words.asm"] {
        assert_eq!(client.problems(name), [""; 0], "{name}");
    }
    assert_eq!(client.at("inlayHint", "raw.asm", 0, 0)[0]["label"], "push 1");
}

#[test]
fn a_program_is_held_against_the_bridge_in_the_settings() {
    let mut client = Client::start(&[("src/shop.rs", RUST)], json!({ "bridge": "src/shop.rs" }));
    client.open("shop.wsa", SHOP);
    assert_eq!(client.problems("shop.wsa"), [""; 0]);
    let mut complaint = |rust: &str, program: &str| {
        client.sandbox.write("src/shop.rs", rust);
        client.change("shop.wsa", json!({ "text": program }));
        client.problems("shop.wsa");
        client.diagnostics["shop.wsa"].to_string()
    };
    let found = complaint(RUST, &SHOP.replace("add ret", "ret"));
    assert!(found.contains("`roll_twice` is declared") && found.contains("shop.rs:6"), "{found}");
    let found = complaint(&RUST.replace("text: &str", "text: f32"), SHOP);
    assert!(found.contains("shop.rs:17"), "{found}");

    let settings = json!({ "ws2rs": { "bridge": "gone.rs" } });
    client.tell("workspace/didChangeConfiguration", json!({ "settings": settings }));
    assert!(client.problems("shop.wsa").iter().any(|problem| problem.contains("gone.rs")));
}
