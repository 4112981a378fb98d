//! What each module of a crate defines and names.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow};

use super::tokens::{Token, first_item, is_for_tests, tokens_of};

/// The words that the name of an item follows.
const DEFINING: [&str; 9] = [
    "const",
    "enum",
    "fn",
    "macro_rules",
    "static",
    "struct",
    "trait",
    "type",
    "union",
];

/// The segments of a path such as `crate::draw::Pen`.
pub(super) type Segments = Vec<String>;

#[derive(Default)]
pub(super) struct Module {
    pub file: PathBuf,
    pub defined: BTreeSet<String>,
    /// Each name that `use` brings in, with its path.
    pub aliases: Vec<(String, Segments)>,
    /// The modules that `use` takes everything from.
    pub globs: Vec<Segments>,
    /// The paths in its code, and those that it imports for itself.
    pub named: BTreeSet<Segments>,
}

/// Each module, by its path from the top of the crate.
pub(super) struct Outline(pub BTreeMap<Segments, Module>);

impl Outline {
    pub(super) fn of_crate(top: &Path, read: &dyn Fn(&Path) -> Option<String>) -> Result<Self> {
        let mut reader = Reader {
            folder: top.parent().unwrap_or(top),
            read,
            modules: BTreeMap::new(),
        };
        reader.file(&[], &[top.into()])?;
        Ok(Self(reader.modules))
    }
}

struct Reader<'a> {
    folder: &'a Path,
    read: &'a dyn Fn(&Path) -> Option<String>,
    modules: BTreeMap<Segments, Module>,
}

impl Reader<'_> {
    /// Reads a module from the first of these files that exists.
    fn file(&mut self, path: &[String], choices: &[PathBuf]) -> Result<()> {
        let (file, text) = (choices.iter())
            .find_map(|file| Some((file, (self.read)(file)?)))
            .with_context(|| format!("none of {choices:?} can be read"))?;
        let stream = text
            .parse()
            .map_err(|fault| anyhow!("{}: {fault}", file.display()))?;
        self.module(path, file, &tokens_of(stream))
    }

    fn module(&mut self, path: &[String], file: &Path, mut tokens: &[Token]) -> Result<()> {
        let mut module = Module {
            file: file.into(),
            ..Module::default()
        };
        while !tokens.is_empty() {
            let item;
            (item, tokens) = first_item(tokens);
            match item {
                _ if is_for_tests(item) => {}
                [.., keyword, Token::Word(name), body] if keyword.text() == "mod" => {
                    let path = [path, std::slice::from_ref(name)].concat();
                    let stem = self.folder.join(PathBuf::from_iter(&path));
                    match body {
                        Token::Group(_, inner) => self.module(&path, file, inner)?,
                        _ => self.file(&path, &[stem.with_extension("rs"), stem.join("mod.rs")])?,
                    }
                }
                _ => {
                    module.defined.extend(name_of(item));
                    module.read_code(item);
                }
            }
        }
        self.modules.insert(path.into(), module);
        Ok(())
    }
}

fn name_of(item: &[Token]) -> Option<String> {
    let is_defining = |token: &Token| DEFINING.contains(&token.text());
    let is_name = |token: &&Token| matches!(token, Token::Word(_)) && !is_defining(token);
    let mut after_keyword = item.iter().skip_while(|token| !is_defining(token));
    after_keyword.find(is_name).map(|name| name.text().into())
}

impl Module {
    fn read_code(&mut self, tokens: &[Token]) {
        let text = |index: usize| tokens.get(index).map_or("", Token::text);
        let mut index = 0;
        while let Some(token) = tokens.get(index) {
            let before = |steps| text(index.wrapping_sub(steps));
            match token {
                Token::Word(word) if word == "use" && text(index + 1) != "<" => {
                    let is_reexport = before(1) == "pub" || before(2) == "pub";
                    let tree = tokens[index + 1..]
                        .split(|token| token.text() == ";")
                        .next();
                    let tree = tree.unwrap_or_default();
                    self.read_use(&[], tree, is_reexport);
                    index += tree.len();
                }
                Token::Word(word) if !matches!(before(1), "." | "::" | "fn") => {
                    let mut path = vec![word.clone()];
                    while let ("::", Some(Token::Word(next))) =
                        (text(index + 1), tokens.get(index + 2))
                    {
                        path.push(next.clone());
                        index += 2;
                    }
                    self.named.insert(path);
                }
                Token::Group(_, inner) => self.read_code(inner),
                _ => {}
            }
            index += 1;
        }
    }

    fn read_use(&mut self, prefix: &[String], tree: &[Token], is_reexport: bool) {
        let mut parts = tree.split(|token| token.text() == "as");
        let (steps, renamed) = (parts.next().unwrap_or_default(), parts.next());
        let words = steps.iter().filter(|step| matches!(step, Token::Word(_)));
        let mut path = prefix.to_vec();
        path.extend(words.map(|word| word.text().to_owned()));
        match steps.last() {
            Some(Token::Group(_, branches)) => (branches.split(|token| token.text() == ","))
                .for_each(|branch| self.read_use(&path, branch, is_reexport)),
            Some(Token::Sign(_)) => self.globs.push(path),
            Some(Token::Word(_)) => {
                let own_name = path
                    .iter()
                    .map(String::as_str)
                    .rfind(|&word| word != "self");
                let name = renamed.and_then(<[_]>::first).map(Token::text).or(own_name);
                self.aliases
                    .extend(name.map(|name| (name.into(), path.clone())));
                self.named.extend((!is_reexport).then_some(path));
            }
            None => {}
        }
    }
}
