//! The open documents, whose text wins over the disk, and the projects that they make.

use std::cell::{OnceCell, RefCell};
use std::collections::BTreeMap;
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;
use std::{fs, io};

use lsp_types::Uri;
use tempfile::TempDir;
use ws_tools::outline::is_assembly;
use ws_tools::{
    Analysis, Diagnostic, Disk, FileSystem, Options, Source, Syntax, Unreadable, outline,
};

use super::project::{File, Project, View};
use super::search::Search;
use super::text::Text;
use super::uri;

const BYTE_ORDER_MARK: char = '\u{feff}';

#[derive(Default)]
pub struct Workspace {
    pub roots: Vec<PathBuf>,
    options: Options,
    /// The file with the declarations that each program is held against.
    bridge: Option<PathBuf>,
    /// By their URIs.
    documents: BTreeMap<String, Document>,
    projects: RefCell<BTreeMap<String, Rc<Project>>>,
    library: OnceCell<Vec<Project>>,
    /// A copy of `std/`, for an editor to show.
    library_folder: OnceCell<Option<TempDir>>,
}

pub struct Document {
    pub uri: Uri,
    pub version: i32,
    pub text: Arc<str>,
    /// The editor says so, whatever its name is.
    pub is_assembly: bool,
}

/// The projects that might use a name.
pub struct Surroundings {
    pub projects: Vec<Rc<Project>>,
    /// Whether every folder was searched.
    pub is_whole: bool,
}

/// The unsaved texts, by their real paths.
#[derive(Debug)]
struct Overlay(BTreeMap<PathBuf, Arc<str>>);

impl Workspace {
    pub fn configure(&mut self, options: Options, bridge: Option<PathBuf>) {
        (self.options, self.bridge) = (options, bridge);
        self.forget();
    }

    /// For when any file may have changed.
    pub fn forget(&mut self) {
        self.projects.get_mut().clear();
    }

    pub fn open(&mut self, document: Document) {
        self.documents.insert(document.uri.to_string(), document);
        self.forget();
    }

    pub fn close(&mut self, uri: &Uri) {
        self.documents.remove(uri.as_str());
        self.forget();
    }

    pub fn change(&mut self, uri: &Uri, version: i32, text: &str) {
        if let Some(document) = self.documents.get_mut(uri.as_str()) {
            (document.version, document.text) = (version, text.into());
            self.projects.get_mut().retain(|_, project| project.file_at(uri).is_none());
        }
    }

    pub fn document(&self, uri: &Uri) -> Option<&Document> {
        self.documents.get(uri.as_str())
    }

    pub fn documents(&self) -> impl Iterator<Item = &Document> {
        self.documents.values()
    }

    /// One for each open document.
    fn open_projects(&self) -> impl Iterator<Item = Rc<Project>> {
        self.documents.iter().map(|(key, document)| {
            let mut projects = self.projects.borrow_mut();
            let read = || {
                let path = uri::to_path(&document.uri);
                let source = Source::of_edited(
                    path.as_deref().unwrap_or(Path::new(document.uri.path().as_str())),
                    &document.text,
                    path.is_some(),
                );
                Rc::new(self.read(&source, Some(document)))
            };
            Rc::clone(projects.entry(key.clone()).or_insert_with(read))
        })
    }

    /// Those that are no part of another. A library may rely on what its includer defines.
    pub fn main_projects(&self) -> Vec<Rc<Project>> {
        let all: Vec<Rc<Project>> = self.open_projects().collect();
        let includes = |outer: &Project, inner: &Project| {
            inner.files[0].uri.iter().any(|uri| outer.file_at(uri).is_some())
        };
        let is_main = |one: &&Rc<Project>| {
            !all.iter().any(|other| includes(other, one) && !includes(one, other))
        };
        all.iter().filter(is_main).cloned().collect()
    }

    pub fn view(&self, uri: &Uri) -> Option<View> {
        self.main_projects()
            .into_iter()
            .find_map(|project| Some(View { file: project.file_at(uri)?, project }))
    }

    /// Every project that might have this file or one that it is read with, open or not.
    pub fn surroundings(&self, uri: &Uri) -> Surroundings {
        let mut projects: Vec<Rc<Project>> = self.open_projects().collect();
        let own = projects.iter().filter(|project| project.file_at(uri).is_some());
        let files = own.flat_map(|project| &project.files).filter(|file| !file.is_library);
        let known: Vec<PathBuf> =
            files.filter_map(|file| Some(real(&uri::to_path(file.uri.as_ref()?)?))).collect();
        let roots: Vec<PathBuf> =
            self.roots.iter().chain(&self.options.include).map(|root| real(root)).collect();
        let search = Search::new(&roots, &known);
        let closed = search.files.iter().filter(|path| self.document_at(path).is_none());
        let sources = closed.filter_map(|path| Source::open(path, self.options.max_source).ok());
        projects.extend(sources.map(|source| Rc::new(self.read(&source, None))));
        Surroundings { projects, is_whole: search.is_whole() }
    }

    /// Each file of `std/`, as a project.
    pub fn library(&self) -> &[Project] {
        self.library.get_or_init(|| outline::library().map(|one| self.read(&one, None)).collect())
    }

    fn document_at(&self, real_path: &Path) -> Option<&Document> {
        self.documents.values().find(|document| {
            uri::to_path(&document.uri).is_some_and(|path| real(&path) == real_path)
        })
    }

    fn read(&self, source: &Source, document: Option<&Document>) -> Project {
        let texts = self
            .documents
            .values()
            .filter_map(|one| Some((real(&uri::to_path(&one.uri)?), Arc::clone(&one.text))));
        let mut options =
            Options { file_system: Arc::new(Overlay(texts.collect())), ..self.options.clone() };
        let name = Path::new(source.name());
        let is_nameless = source.path().is_none() && name.extension().is_none();
        let is_chosen =
            options.syntax.is_some() || options.spelling.is_some() || options.from_line > 1;
        if is_assembly(name) {
            // The translator decides, as raw programs have been given such names too.
            (options.syntax, options.spelling, options.from_line) = (None, None, 1);
        } else if document.is_some_and(|document| document.is_assembly) {
            (options.syntax, options.spelling, options.from_line) = (Some(Syntax::Asm), None, 1);
        } else if is_nameless && !is_chosen {
            // A file is read as the command reads it, but this text is not one yet.
            options.syntax = Some(ws_tools::notation_of(source.text()));
        }
        let analysis = match &self.bridge {
            Some(bridge) if source.path().is_some() => with_bridge(source, bridge, &options),
            _ => Analysis::new(source, &options),
        };
        let included = analysis.included.iter().map(|source| self.file(source, None));
        let files = [self.file(source, document)].into_iter().chain(included).collect();
        Project { analysis, files }
    }

    fn file(&self, source: &Source, document: Option<&Document>) -> File {
        let is_library = source.path().is_none() && document.is_none();
        let real_path =
            if is_library { self.library_copy(source) } else { source.path().map(real) };
        let document = document.or_else(|| self.document_at(real_path.as_deref()?));
        let has_mark = document.is_some_and(|document| document.text.starts_with(BYTE_ORDER_MARK));
        File {
            uri: document
                .map(|document| document.uri.clone())
                .or_else(|| uri::of_path(real_path.as_deref()?)),
            name: source.name().to_owned(),
            is_library,
            text: Text::new(source.text(), has_mark),
        }
    }

    fn library_copy(&self, source: &Source) -> Option<PathBuf> {
        let folder =
            self.library_folder.get_or_init(|| TempDir::with_prefix("ws2rs-").ok()).as_ref()?;
        let path = folder.path().join(source.name());
        if !path.exists() {
            fs::create_dir_all(path.parent()?)
                .and_then(|()| fs::write(&path, source.text()))
                .ok()?;
        }
        Some(real(&path))
    }
}

impl FileSystem for Overlay {
    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        Disk.real_path(path).or_else(|| Some(real(path)).filter(|path| self.0.contains_key(path)))
    }

    fn is_regular(&self, real_path: &Path) -> bool {
        self.0.contains_key(real_path) || Disk.is_regular(real_path)
    }

    fn open(&self, path: &Path, name: &Path, limit: u64) -> Result<Source, Unreadable> {
        self.0.get(&real(path)).map_or_else(
            || Disk.open(path, name, limit),
            |text| Ok(Source::of_edited(name, text, true)),
        )
    }
}

/// Reads the declarations anew, as no editor tells this server when Rust changes.
fn with_bridge(source: &Source, bridge: &Path, options: &Options) -> Analysis {
    // A pipe would keep the server waiting.
    let error = if bridge.exists() && !bridge.is_file() {
        Diagnostic::io("read", bridge, &io::Error::other("it is not a regular file"))
    } else {
        match Source::open(bridge, options.max_source) {
            Ok(rust) => return ws_tools::bridge::analyse(source, &rust, options),
            Err(unreadable) => unreadable.into(),
        }
    };
    let mut analysis = Analysis::new(source, options);
    analysis.diagnostics.push(error.note("the setting `bridge` names this file"));
    analysis
}

/// The path without links, or for a file that has never been saved, at least without detours.
fn real(path: &Path) -> PathBuf {
    fs::canonicalize(path).unwrap_or_else(|_| {
        match (path.parent(), path.components().next_back()) {
            (Some(folder), Some(Component::Normal(name))) => real(folder).join(name),
            (Some(folder), Some(Component::ParentDir)) => {
                real(folder).parent().unwrap_or(folder).to_owned()
            }
            _ => path.to_owned(),
        }
    })
}
