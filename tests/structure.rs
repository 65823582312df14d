//! The shape of `src/`: who may import whom, and what the core may not touch.
//!
//! It reads the sources as text and needs only the standard library, so it also runs unbuilt:
//! `CARGO_MANIFEST_DIR=. rustc --test --edition 2024 tests/structure.rs -o target/structure`.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;

/// The names from the crate's root, or from wherever a path starts.
type Path = Vec<String>;

const CORE: [&str; 2] = ["depot", "optimise"];
const BARRED_FROM_STD: [&str; 3] = ["fs", "process", "env"];
const BARRED_MACROS: [&str; 5] = ["print", "println", "eprint", "eprintln", "dbg"];
const BARRED_WORDS: [&str; 3] = ["clap", "indicatif", "static"];

/// Words, lifetimes, `::` and single marks. Comments and literals are dropped.
fn tokens(mut text: &str) -> Vec<&str> {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let word_length = |text: &str| text.find(|c| !is_word(c)).unwrap_or(text.len());
    let past = |text: &str, from: usize, end: &str| {
        let found = text[from..].find(end);
        found.map_or(text.len(), |at| from + at + end.len())
    };
    let mut tokens = Vec::new();
    while let Some(first) = text.chars().next() {
        let word = word_length(text);
        let fence = text[word..].bytes().take_while(|&b| b == b'#').count();
        let is_raw = ["r", "br"].contains(&&text[..word]) && text[word + fence..].starts_with('"');
        let (length, is_code) = match first {
            '/' if text.starts_with("//") => (past(text, 2, "\n"), false),
            '/' if text.starts_with("/*") => (past(text, 2, "*/"), false),
            ':' if text.starts_with("::") => (2, true),
            '"' => {
                let mut end = 1;
                while text.as_bytes()[end] != b'"' {
                    end += 1 + usize::from(text.as_bytes()[end] == b'\\');
                }
                (end + 1, false)
            }
            '\'' if text.starts_with("'\\") => (past(text, 3, "'"), false),
            '\'' if text.chars().nth(2) == Some('\'') => (past(text, 1, "'"), false),
            '\'' => (1 + word_length(&text[1..]), true),
            _ if is_raw => {
                let end = format!("\"{}", "#".repeat(fence));
                (past(text, word + fence + 1, &end), false)
            }
            _ => (word.max(first.len_utf8()), !first.is_whitespace()),
        };
        tokens.extend(is_code.then_some(&text[..length]));
        text = &text[length..];
    }
    tokens
}

/// What follows the item with which `code` starts.
fn after_item<'a, 'b>(code: &'a [&'b str]) -> &'a [&'b str] {
    let mut depth = 0;
    for (at, &token) in code.iter().enumerate() {
        depth += i32::from("([{".contains(token)) - i32::from(")]}".contains(token));
        if depth < 0 || (depth == 0 && [";", "}"].contains(&token)) {
            return &code[at + usize::from(depth == 0)..];
        }
    }
    &[]
}

/// A file without its tests.
#[derive(Default)]
struct Module {
    file: String,
    /// In the order declared.
    children: Vec<String>,
    /// What each `use` brings in, by the name that it gets here.
    imports: BTreeMap<String, Path>,
    /// The paths in its code and its private `use` lines. A re-export alone uses nothing.
    paths: Vec<Path>,
    macros: Vec<String>,
}

impl Module {
    fn read(file: String, text: &str) -> Self {
        let mut module = Self {
            file,
            ..Self::default()
        };
        let tokens = tokens(text);
        let (mut code, mut previous) = (&tokens[..], "");
        while let [token, rest @ ..] = code {
            code = match code {
                ["#", "[", "cfg", "(", "test", ")", "]", item @ ..] => after_item(item),
                ["mod", name, ";", rest @ ..] => {
                    module.children.push((*name).to_owned());
                    rest
                }
                ["pub", "(", "crate" | "super", ")", "use", tree @ ..]
                | ["pub", "use", tree @ ..] => module.import(Path::new(), tree, false),
                ["use", tree @ ..] if tree[0] != "<" => module.import(Path::new(), tree, true),
                [name, "!", "(" | "[" | "{", ..] => {
                    module.macros.push((*name).to_owned());
                    rest
                }
                _ if [".", "::"].contains(&previous) => rest,
                _ => {
                    let joined = rest.chunks_exact(2).take_while(|pair| pair[0] == "::");
                    let names = [*token].into_iter().chain(joined.map(|pair| pair[1]));
                    module.paths.push(names.map(str::to_owned).collect());
                    rest
                }
            };
            // The second dot of `..` is not that of a field.
            previous = if (previous, *token) == (".", ".") {
                ""
            } else {
                token
            };
        }
        module
    }

    /// Reads one `use` tree below `path`, and returns what follows it.
    fn import<'a, 'b>(&mut self, mut path: Path, code: &'a [&'b str], used: bool) -> &'a [&'b str] {
        let (last, name, rest) = match code {
            ["{", ..] => {
                let mut rest = code;
                while !matches!(rest, ["}", ..] | [",", "}", ..]) {
                    rest = self.import(path.clone(), &rest[1..], used);
                }
                return &rest[1 + usize::from(rest[0] == ",")..];
            }
            [first, "::", rest @ ..] => {
                path.push((*first).to_owned());
                return self.import(path, rest, used);
            }
            [last, "as", name, rest @ ..] => (*last, Some(*name), rest),
            _ => (code[0], None, &code[1..]),
        };
        path.extend((last != "self").then(|| last.to_owned()));
        let name = name.unwrap_or(&path[path.len() - 1]);
        self.paths.extend(used.then(|| path.clone()));
        self.imports.insert(name.to_owned(), path);
        rest
    }
}

/// Every module that `lib.rs` leads to, tests aside.
struct Sources(BTreeMap<Path, Module>);

impl Sources {
    /// `read` gives the text of a file under `src/`.
    fn read(read: impl Fn(&str) -> Option<String>) -> Self {
        let (mut modules, mut waiting) = (BTreeMap::new(), vec![Path::new()]);
        while let Some(path) = waiting.pop() {
            let stem = if path.is_empty() {
                "lib".to_owned()
            } else {
                path.join("/")
            };
            let module = [format!("{stem}.rs"), format!("{stem}/mod.rs")]
                .into_iter()
                .find_map(|file| read(&file).map(|text| Module::read(file, &text)))
                .unwrap_or_else(|| panic!("no file for the module {stem}"));
            let children = module.children.iter().cloned();
            waiting.extend(children.map(|child| [path.clone(), vec![child]].concat()));
            modules.insert(path, module);
        }
        Self(modules)
    }

    fn of_project() -> Self {
        let root = env!("CARGO_MANIFEST_DIR");
        Self::read(|file| fs::read_to_string(format!("{root}/src/{file}")).ok())
    }

    fn of_sample(files: &[(&str, &str)]) -> Self {
        let files = BTreeMap::from_iter(files.iter().copied());
        Self::read(|file| files.get(file).map(|&text| text.to_owned()))
    }

    /// The module that defines the item which `path` names when written in `from`. That is `from`
    /// itself for its own items and another crate's, and `None` for a bare module.
    fn definer(&self, from: &[String], path: &[String]) -> Option<Path> {
        let ((name, rest), module) = (path.split_first()?, &self.0[from]);
        // A function may be re-exported under the name of its module.
        let is_child = module.children.contains(name) && !rest.is_empty();
        match (name.as_str(), module.imports.get(name)) {
            ("crate", _) => self.definer(&[], rest),
            ("self", _) => self.definer(from, rest),
            ("super", _) => self.definer(from.split_last()?.1, rest),
            _ if is_child => self.definer(&[from, &path[..1]].concat(), rest),
            (_, Some(source)) if source[0] != *name || module.children.contains(name) => {
                self.definer(from, &[source, rest].concat())
            }
            _ if module.children.contains(name) => None,
            _ => Some(from.to_vec()),
        }
    }

    /// Each module with each other one whose items it uses.
    fn uses(&self) -> BTreeSet<(Path, Path)> {
        let mut uses = BTreeSet::new();
        for (from, module) in &self.0 {
            // A lone word in lower case may be a local variable that shares an import's name.
            let is_item = |path: &&Path| path.len() > 1 || path[0].starts_with(char::is_uppercase);
            let items = module.paths.iter().filter(is_item);
            let definers = items.filter_map(|path| self.definer(from, path));
            uses.extend(
                definers
                    .filter(|to| to != from)
                    .map(|to| (from.clone(), to)),
            );
        }
        uses
    }

    fn mutual_imports(&self) -> Vec<String> {
        let uses = self.uses();
        uses.iter()
            .filter(|(a, b)| a < b && uses.contains(&(b.clone(), a.clone())))
            .map(|(a, b)| format!("{} and {}", self.0[a].file, self.0[b].file))
            .collect()
    }

    fn uses_against_the_order(&self) -> Vec<String> {
        let order = &self.0[&Path::new()].children;
        let rank = |path: &Path| order.iter().position(|top| Some(top) == path.first());
        self.uses()
            .iter()
            .filter(|(from, to)| rank(from).zip(rank(to)).is_some_and(|(from, to)| from < to))
            .map(|(from, to)| format!("{} uses {}", self.0[from].file, self.0[to].file))
            .collect()
    }

    fn impurities(&self) -> Vec<String> {
        let mut found = BTreeSet::new();
        for (path, module) in &self.0 {
            if !path.first().is_some_and(|top| CORE.contains(&&**top)) {
                continue;
            }
            let paths = module.paths.iter().chain(module.imports.values());
            let named = paths.filter_map(|path| match &path[..] {
                [std, part, ..] if std == "std" && BARRED_FROM_STD.contains(&&**part) => Some(part),
                _ => path.first().filter(|word| BARRED_WORDS.contains(&&***word)),
            });
            let macros = module.macros.iter();
            let barred = named.chain(macros.filter(|name| BARRED_MACROS.contains(&&***name)));
            found.extend(barred.map(|word| format!("{}: {word}", module.file)));
        }
        found.into_iter().collect()
    }
}

#[test]
fn no_two_files_import_each_other() {
    let found = Sources::of_project().mutual_imports();
    assert!(found.is_empty(), "these import each other: {found:#?}");
}

#[test]
fn a_module_uses_only_those_declared_above_it() {
    let found = Sources::of_project().uses_against_the_order();
    assert!(found.is_empty(), "against the order of lib.rs: {found:#?}");
}

#[test]
fn the_core_has_no_files_processes_printing_or_global_state() {
    let found = Sources::of_project().impurities();
    assert!(found.is_empty(), "the core may not mention: {found:#?}");
}

#[test]
fn mutual_imports_are_found_through_re_exports_and_inline_paths() {
    let with = |b| {
        Sources::of_sample(&[
            ("lib.rs", "mod top;"),
            ("top/mod.rs", "mod a; mod b; pub use a::A; pub use b::{B};"),
            ("top/a.rs", "use super::{B as Other,}; pub struct A(Other);"),
            ("top/b.rs", b),
        ])
        .mutual_imports()
    };
    for b in [
        "use crate::top::A;",
        "fn f() { super::a::A::new(); }",
        "use crate::top::{self}; fn f() { S { ..top::A } }",
        "const C: char = '\"'; #[cfg(test)] mod tests; use super::A;",
    ] {
        assert_eq!(with(b), ["top/a.rs and top/b.rs"], "{b}");
    }
    for b in [
        "// use super::A;",
        "const S: &str = r#\"\" super::A \"#;",
        "#[cfg(test)] mod tests { fn f() {} use crate::top::A; }",
    ] {
        assert_eq!(with(b), [""; 0], "{b}");
    }
}

#[test]
fn a_use_of_a_later_module_is_found() {
    let sources = Sources::of_sample(&[
        ("lib.rs", "mod low; mod high;"),
        ("low.rs", "fn f() { crate::high::g() }"),
        ("high.rs", "use crate::low::f;"),
    ]);
    assert_eq!(sources.uses_against_the_order(), ["low.rs uses high.rs"]);
}

#[test]
fn each_impurity_is_found_and_only_in_the_core() {
    for (text, expected) in [
        ("use std::{fmt, fs::File};", &["depot.rs: fs"][..]),
        ("fn f() { std::process::exit(1) }", &["depot.rs: process"]),
        ("use std::env;", &["depot.rs: env"]),
        ("fn f() { eprintln!(\"x\") }", &["depot.rs: eprintln"]),
        ("#[derive(clap::Args)] struct S;", &["depot.rs: clap"]),
        ("use indicatif::ProgressBar;", &["depot.rs: indicatif"]),
        ("static COUNT: u8 = 0;", &["depot.rs: static"]),
        ("const S: &'static str = \"std::fs\";", &[]),
    ] {
        let lib = ("lib.rs", "mod depot; mod cli;");
        let sources = Sources::of_sample(&[lib, ("depot.rs", text), ("cli.rs", text)]);
        assert_eq!(sources.impurities(), expected, "{text}");
    }
}
