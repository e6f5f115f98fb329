use std::fs::{self, File};
use std::time::SystemTime;

use tempfile::TempDir;
use ws_build::Build;
use ws_tests::translate;

fn folder_with(files: &[(&str, &str)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::create_dir(folder.path().join("below")).unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    folder
}

#[test]
fn dir_takes_the_programs_directly_in_a_folder() {
    let programs =
        folder_with(&[("a.ws", "\n\n\n"), ("b.c.wsa", "exit"), ("d.txt", ""), ("below/e.ws", "")]);
    let out = tempfile::tempdir().unwrap();
    Build::new().dir(&programs).out_dir(&out).compile().unwrap();
    let mut made: Vec<_> =
        fs::read_dir(&out).unwrap().map(|file| file.unwrap().file_name()).collect();
    made.sort();
    assert_eq!(made, ["a.rs", "b.c.rs"]);
}

#[test]
fn an_unchanged_output_is_left_untouched() {
    let folder = folder_with(&[("a.wsa", "exit")]);
    let output = folder.path().join("a.rs");
    let is_untouched_by = |build: &mut Build| {
        let file = File::options().create(true).append(true).open(&output).unwrap();
        file.set_modified(SystemTime::UNIX_EPOCH).unwrap();
        build.dir(&folder).out_dir(&folder).compile().unwrap();
        file.metadata().unwrap().modified().unwrap() == SystemTime::UNIX_EPOCH
    };
    assert!(!is_untouched_by(&mut Build::new()));
    assert!(is_untouched_by(&mut Build::new()));
    assert!(!is_untouched_by(Build::new().eof(-1)));
}

#[test]
fn a_spelling_and_an_include_folder_reach_the_translator() {
    let library = folder_with(&[("answer.wsa", "push 42 pnum exit")]);
    let includes = |build: &Build| translate("a.wsa", "include answer", build);
    assert!(includes(Build::new().include(&library)).unwrap().contains("42"));
    assert!(includes(&Build::new()).unwrap_err().contains("there is no such file"));

    let spells = |build: &Build| translate("a.ws", "0001010102 1201 222", build);
    assert!(spells(Build::new().spelling(["0", "1", "2"])).unwrap().contains("42"));
    assert!(spells(Build::new().spelling(["0", "0", "2"])).unwrap_err().contains("twice"));
}

#[test]
fn errors_name_every_file_at_fault() {
    let folder = folder_with(&[("a.wsa", "jmp x"), ("below/a.ws", "\n\n\n"), ("b.wsa", "psuh 1")]);
    let error = |build: &mut Build| {
        let error = build.dir(&folder).out_dir(&folder).compile().unwrap_err();
        format!("{error}\n\n").replace(&format!("{}/", folder.path().display()), "")
    };
    let shared_stem = error(Build::new().dir(folder.path().join("below")));
    insta::assert_snapshot!(shared_stem + &error(Build::new().file("missing.ws")));
}
