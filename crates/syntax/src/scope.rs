//! The rules of scope, which the checker and the editor share.
//!
//! The files of a program share one set of top-level names, so no two of them may declare the same
//! name. But a file sees only its own names and those of the files that it imports, directly or
//! not. The meaning of a file therefore does not depend on which files import it, or on what else
//! they import.

use std::sync::Arc;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;
use sealc_ir::Symbol;

/// A namespace. One name may mean something different in each namespace.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Namespace {
    /// Variables, assumptions, definitions and constructors.
    Term,
    /// Aliases and type variables.
    Type,
    /// Security levels, which `levels` lines declare.
    Level,
    /// The fields of records.
    Field,
}

/// Identifies a file by the offset at which it starts in the text of the whole program.
type FileStart = u32;

/// The file that is being read, and the files whose names it sees. The default is the view of the
/// main file.
#[derive(Clone, Default)]
pub struct View {
    file: FileStart,
    /// The file itself and all that it imports, or `None` for the main file, which sees every file.
    visible: Option<Arc<FxHashSet<FileStart>>>,
}

impl View {
    /// The view of the imported `file`, which sees the files in `visible`.
    pub(crate) fn of_import(file: FileStart, visible: FxHashSet<FileStart>) -> View {
        View { file, visible: Some(visible.into()) }
    }

    /// The file that is being read.
    pub fn file(&self) -> FileStart {
        self.file
    }

    /// Whether the file that is being read is the main one, and not an import.
    pub fn is_main(&self) -> bool {
        self.visible.is_none()
    }

    /// Whether the names that `file` declares are in scope.
    pub fn sees(&self, file: FileStart) -> bool {
        self.visible.as_ref().is_none_or(|files| files.contains(&file))
    }

    /// The files whose names are in scope, or `None` if all are, as in the main file.
    pub fn visible_files(&self) -> Option<impl Iterator<Item = FileStart>> {
        self.visible.as_ref().map(|files| files.iter().copied())
    }
}

/// What each name of one [`Namespace`] means at the current point. `_` never means anything.
#[derive(Clone)]
pub struct Scope<T: Clone> {
    /// The meaning of each name, with the file that declared it.
    meanings: SecondaryMap<Symbol, Option<(T, FileStart)>>,
    /// The local names, innermost last, each with what it meant before.
    shadowed: Vec<(Symbol, Option<(T, FileStart)>)>,
    view: View,
}

impl<T: Clone> Default for Scope<T> {
    fn default() -> Self {
        Scope { meanings: SecondaryMap::new(), shadowed: Vec::new(), view: View::default() }
    }
}

impl<T: Copy> Scope<T> {
    /// Switches to another file, which sees the top-level names in `view`.
    pub fn set_view(&mut self, view: &View) {
        self.view = view.clone();
    }

    /// What `name` means in the current file.
    pub fn get(&self, name: Symbol) -> Option<T> {
        let (meaning, file) = self.meanings[name]?;
        (name != Symbol::WILDCARD && self.view.sees(file)).then_some(meaning)
    }

    /// What `name` means in the program, even if the current file does not import its declaration.
    pub fn get_anywhere(&self, name: Symbol) -> Option<T> {
        self.meanings[name].filter(|_| name != Symbol::WILDCARD).map(|(meaning, _)| meaning)
    }

    /// Declares a top-level name. If the name is declared twice, the first meaning stays.
    pub fn declare(&mut self, name: Symbol, meaning: T) {
        self.meanings[name].get_or_insert((meaning, self.view.file));
    }

    /// Binds a local name until the matching [`Scope::leave`]. It shadows any earlier meaning.
    pub fn enter(&mut self, name: Symbol, meaning: T) {
        self.shadowed.push((name, self.meanings[name].replace((meaning, self.view.file))));
    }

    /// Ends the scope of the innermost local name.
    pub fn leave(&mut self) {
        if let Some((name, before)) = self.shadowed.pop() {
            self.meanings[name] = before;
        }
    }

    /// Ends the scope of every local name.
    pub fn leave_all(&mut self) {
        while !self.shadowed.is_empty() {
            self.leave();
        }
    }

    /// Returns the meanings of the local names, innermost first. A shadowed name repeats the meaning
    /// that shadows it.
    pub fn locals(&self) -> impl Iterator<Item = T> {
        self.shadowed.iter().rev().filter_map(|&(name, _)| self.get(name))
    }

    /// The names that have a meaning in the current file.
    pub fn names(&self) -> impl Iterator<Item = Symbol> {
        self.meanings.keys().filter(|&name| self.get(name).is_some())
    }
}
