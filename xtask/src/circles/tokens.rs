//! Rust source as tokens and items, which is enough to find its paths, in macro calls too.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// A token, with `::` and `..` as one.
pub(super) enum Token {
    Word(String),
    Sign(String),
    Group(Delimiter, Vec<Token>),
}

impl Token {
    pub(super) fn text(&self) -> &str {
        match self {
            Self::Word(text) | Self::Sign(text) => text,
            Self::Group(..) => "",
        }
    }
}

pub(super) fn tokens_of(stream: TokenStream) -> Vec<Token> {
    let (mut tokens, mut is_joined) = (Vec::new(), false);
    for tree in stream {
        let follows_closely = std::mem::take(&mut is_joined);
        match tree {
            TokenTree::Ident(word) => tokens.push(Token::Word(word.to_string())),
            TokenTree::Literal(_) => tokens.push(Token::Sign(String::new())),
            TokenTree::Group(group) => {
                tokens.push(Token::Group(group.delimiter(), tokens_of(group.stream())));
            }
            TokenTree::Punct(sign) => {
                is_joined = sign.spacing() == proc_macro2::Spacing::Joint;
                match tokens.last_mut() {
                    Some(Token::Sign(last)) if follows_closely && *last == sign.to_string() => {
                        last.push(sign.as_char());
                    }
                    _ => tokens.push(Token::Sign(sign.to_string())),
                }
            }
        }
    }
    tokens
}

/// Splits off the first item or statement, which ends at `;`, or at braces unless it is a `use`.
pub(super) fn first_item(tokens: &[Token]) -> (&[Token], &[Token]) {
    let ends_at = |index: &usize| match &tokens[*index] {
        Token::Group(Delimiter::Brace, _) => {
            !matches!(tokens[..*index].last().map(Token::text), Some("::" | "use"))
        }
        token => token.text() == ";",
    };
    let end = (0..tokens.len()).find(ends_at);
    tokens.split_at(end.map_or(tokens.len(), |end| end + 1))
}

/// Whether an item has `#[cfg(test)]`.
pub(super) fn is_for_tests(item: &[Token]) -> bool {
    item.iter().any(|token| {
        matches!(token, Token::Group(Delimiter::Bracket, attribute)
            if matches!(&attribute[..], [name, Token::Group(_, condition)]
                if name.text() == "cfg" && matches!(&condition[..], [word] if word.text() == "test")))
    })
}
